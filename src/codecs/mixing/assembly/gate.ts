// A small model of one question: will the main match be wrong about the next byte? Where that is very unlikely,
// the answer is coded in place of the byte, and the full model rests.
import { nextState } from './bit-history';
import { readCounter, trainCounter } from './counter';
import { GATE_CELLS, GATE_COUNTERS, GATE_HISTORIES, GATE_WEIGHTS } from './layout';
import { clampLogit, squash, stretch } from './logistic';
import { lengthClass, mainAt, mainLength, mainMisses, mainTrail, rivalAt, rivalLength } from './matches';
import { byteAt, hash, hashRecent, recent } from './past';
import { willNeed } from './prefetch';

const INPUT_COUNT: u32 = 5;
const HISTORY_BITS = 20;
const SET_BYTES: u32 = 32;
const COUNTERS_IN_USE = GATE_CELLS;
const LOGITS = GATE_CELLS + 32;

let shortHistory: u32 = 0;
let longHistory: u32 = 0;
let weights: u32 = 0;
let logit = 0;

export function initGate(): void {
  for (let at: u32 = 0; at < 64 * SET_BYTES; at += 4) store<i32>(GATE_WEIGHTS + at, 18000);
}

export function aimGate(expected: u32): void {
  shortHistory = GATE_HISTORIES + (hash(u32(recent) & 0xffff, expected) >> (32 - HISTORY_BITS));
  longHistory = GATE_HISTORIES + (hash(hash(hashRecent(8), byteAt(mainAt + 1)), expected) >> (32 - HISTORY_BITS));
  willNeed(shortHistory);
  willNeed(longHistory);
}

/** The logit of a miss. */
export function predictMiss(expected: u32): i32 {
  const length = lengthClass(mainLength);
  const rivalry: u32 = rivalAt === 0 ? 0 : byteAt(rivalAt) === expected ? 1 : rivalLength < 16 ? 2 : 3;
  const trail = mainTrail();
  weights = GATE_WEIGHTS + SET_BYTES * (length * 4 + rivalry);
  const sum =
    weigh(0, u32(load<u8>(shortHistory)) * 4 + rivalry) +
    weigh(1, u32(load<u8>(longHistory)) * 4 + rivalry) +
    weigh(2, length * 64 + rivalry * 16 + min(popcnt(mainMisses), 3) * 4 + (trail & 3)) +
    weigh(3, trail * 4 + (length >> 2)) +
    weigh(4, expected * 4 + rivalry);
  logit = clampLogit(i32(sum >> 16));
  return logit;
}

/** Each input has 1024 counters to choose from. */
function weigh(input: u32, choice: u32): i64 {
  const counter = GATE_COUNTERS + 4 * ((input << 10) + choice);
  const opinion = stretch(readCounter(counter));
  store<u32>(4 * input, counter, COUNTERS_IN_USE);
  store<i32>(4 * input, opinion, LOGITS);
  return i64(opinion) * load<i32>(weights + 4 * input);
}

export function trainGate(missed: i32): void {
  const error = (missed << 16) - squash(logit);
  for (let at: u32 = 0; at < 4 * INPUT_COUNT; at += 4) {
    store<i32>(weights + at, load<i32>(weights + at) + ((error * load<i32>(at, LOGITS) + (1 << 15)) >> 16));
    trainCounter(load<u32>(at, COUNTERS_IN_USE), missed, 1023);
  }
  store<u8>(shortHistory, nextState(load<u8>(shortHistory), missed));
  store<u8>(longHistory, nextState(load<u8>(longHistory), missed));
}
