// A small model of one question: will the main match be wrong about the next byte? Where that is very unlikely,
// the answer is coded in place of the byte, and the full model rests.
import { firstGuess, nextState } from './bit-history';
import { readCounter, trainCounter } from './counter';
import { GATE_CELLS, GATE_HISTORIES, GATE_MAPS, GATE_WEIGHTS, P } from './layout';
import { clampLogit, squash, stretch } from './logistic';
import { lengthClass, mainAt, mainLength, mainMisses, mainTrail, rivalAt, rivalLength } from './matches';
import { byteAt, hash, hashRecent, recent } from './past';

const INPUT_COUNT = 7;
const HISTORY_COUNT = 4;
const HISTORY_BITS = 21;
const COUNTERS = GATE_CELLS;
const HISTORIES = GATE_CELLS + 32;
const LOGITS = GATE_CELLS + 64;

let weights: u32 = 0;
let logit = 0;

export function initGate(): void {
  for (let at: u32 = 0; at < 64 * 32; at += 4) store<i32>(GATE_WEIGHTS + at, 13000);
}

/** The logit of a miss. `situation` is a hash of what the variant knows about the place. */
export function predictMiss(expected: u32, situation: u32): i32 {
  const length = lengthClass(mainLength);
  const rivalry = rivalAt === 0 ? 0 : byteAt(rivalAt) === expected ? 1 : rivalLength < 16 ? 2 : 3;
  useHistory(0, hash(u32(recent) & 0xffff, expected), rivalry);
  useHistory(1, hash(hashRecent(5), expected), rivalry);
  useHistory(2, hash(hash(hashRecent(8), byteAt(mainAt + 1)), expected), rivalry);
  useHistory(3, hash(situation, expected), rivalry);
  useCounter(4, 4096 + (length << 6) + (rivalry << 4) + min(popcnt(mainMisses), 3) * 4 + (mainTrail() & 3));
  useCounter(5, 5120 + (mainTrail() << 2) + (length >> 2));
  useCounter(6, 6144 + (expected << 2) + rivalry);
  weights = GATE_WEIGHTS + 32 * (length * 4 + rivalry);
  let sum: i64 = 0;
  for (let at: u32 = 0; at < 4 * INPUT_COUNT; at += 4) sum += i64(load<i32>(at, LOGITS)) * load<i32>(weights + at);
  logit = clampLogit(i32(sum >> 16));
  return logit;
}

function useHistory(index: u32, key: u32, rivalry: u32): void {
  const history = GATE_HISTORIES + (key >> (32 - HISTORY_BITS));
  store<u32>(4 * index, history, HISTORIES);
  useCounter(index, (index << 10) + (u32(load<u8>(history)) << 2) + rivalry);
}

function useCounter(index: u32, number: u32): void {
  const counter = GATE_MAPS + 4 * number;
  store<u32>(4 * index, counter, COUNTERS);
  store<i32>(4 * index, stretch(readCounter(counter)), LOGITS);
}

export function trainGate(missed: i32): void {
  const error = (missed << 16) - squash(logit);
  for (let at: u32 = 0; at < 4 * INPUT_COUNT; at += 4) {
    store<i32>(
      weights + at,
      load<i32>(weights + at) + ((error * load<i32>(at, LOGITS) + (1 << (15 + P(13)))) >> (16 + P(13))),
    );
    trainCounter(load<u32>(at, COUNTERS), missed, 1023);
  }
  for (let at: u32 = 0; at < 4 * HISTORY_COUNT; at += 4) {
    const history = load<u32>(at, HISTORIES);
    store<u8>(history, nextState(load<u8>(history), missed));
  }
}
