// The full model: codes one byte as a walk down the symbol tree, mixing every prediction at each step.
import { aimSlots, findSlots, predictContexts, recordBit, saveFeatures } from './context-map';
import { readCounter, trainCounter } from './counter';
import { BY_EXPECTED, INPUTS, MAIN_FEATURES, NODES, ORDER0, ORDER1, ORDER2, RANKS, RIVAL_FEATURES } from './layout';
import { stretch } from './logistic';
import { lengthClass, mainAt, rivalAt, rivalLength, rivalMisses } from './matches';
import { chooseFirstWeights, chooseSecondWeights, mix, trainMixer } from './mixer';
import { byteAt, hashRecent, recent } from './past';
import { prefetch, willNeed } from './prefetch';
import { codeBit } from './range-coder';
import { detail, scene, setContexts } from './variants';

const LEAF: u32 = 256;

// A match's vote on a bit. It has none once the walk has left the path to its byte.
const FOR_ZERO: u32 = 1;
const FOR_ONE: u32 = 2;

let order1Row: u32 = 0;
let order2Row: u32 = 0;
let expectedRow: u32 = 0;

export function initByteModel(): void {
  for (let cell: u32 = 0; cell < 32 * 9 * 8; cell++) {
    const vote = (cell / 24) % 3;
    store<i16>(MAIN_FEATURES + 4 * cell, vote === FOR_ZERO ? -3000 : vote === FOR_ONE ? 3000 : 0);
  }
}

/** Works out where the next byte's statistics lie. A prefetch should come between this and `codeByte`. */
export function aimByteModel(): void {
  setContexts();
  order1Row = (u32(recent) & 255) << 8;
  order2Row = (hashRecent(2) >> 18) << 4;
  expectedRow = byteAt(mainAt) << 8;
  aim(0);
}

function aim(node: u32): void {
  aimSlots(node);
  willNeed(ORDER1 + 4 * (order1Row | node));
  willNeed(ORDER2 + 4 * (order2Row ^ node));
  willNeed(BY_EXPECTED + 4 * (expectedRow | node));
}

function enterSlot(node: u32): void {
  if (node) {
    aim(node);
    prefetch();
  }
  findSlots(node);
}

function rankOf(byte: u32): u32 {
  return load<u8>(byte, RANKS);
}

/** `trust`, from 0 to 31, says how far the main match is to be believed. */
export function codeByte(known: u32, trust: u32): u32 {
  const rank = rankOf(known);
  const mainRank = rankOf(byteAt(mainAt));
  const rivalRank = rankOf(byteAt(rivalAt));
  const rivalTrust = lengthClass(rivalLength) * 4 + min(popcnt(rivalMisses), 3);
  let mainAlive = u32(mainAt !== 0);
  let rivalAlive = u32(rivalAt !== 0);
  let node: u32 = 0;
  for (let depth: u32 = 0; node < LEAF; depth++) {
    const split: u32 = load<u8>(8 * node, NODES + 4);
    const mainVote = mainAlive << u32(mainRank >= split);
    const rivalVote = rivalAlive << u32(rivalRank >= split);
    const bit = codeStep(i32(rank >= split), node, depth, mainVote, rivalVote, trust, rivalTrust);
    mainAlive = (mainVote >> bit) & 1;
    rivalAlive = (rivalVote >> bit) & 1;
    node = load<u16>(8 * node + 2 * bit, NODES);
  }
  return node - LEAF;
}

function codeStep(known: i32, node: u32, depth: u32, mainVote: u32, rivalVote: u32, trust: u32, rivalTrust: u32): i32 {
  const place: u32 = load<u8>(8 * node, NODES + 5);
  if (place === 0) enterSlot(node);
  const votes = mainVote * 3 + rivalVote;
  const mainFeatures = MAIN_FEATURES + 4 * ((trust * 9 + votes) * 8 + min(depth, 7));
  const rivalFeatures = RIVAL_FEATURES + 4 * (rivalTrust * 9 + votes);
  const order0 = ORDER0 + 4 * node;
  const order1 = ORDER1 + 4 * (order1Row | node);
  const order2 = ORDER2 + 4 * (order2Row ^ node);
  const byExpected = BY_EXPECTED + 4 * ((mainVote ? expectedRow : 65536) | node);
  store<u32>(INPUTS, load<u32>(mainFeatures));
  store<u32>(INPUTS, load<u32>(rivalFeatures), 4);
  store<i16>(INPUTS, 4 * stretch(readCounter(order0)), 8);
  store<i16>(INPUTS, 4 * stretch(readCounter(order1)), 10);
  store<i16>(INPUTS, 4 * stretch(readCounter(order2)), 12);
  store<i16>(INPUTS, 4 * stretch(readCounter(byExpected)), 14);
  const seen = predictContexts(place);
  chooseFirstWeights(trust * 9 + votes, node, scene * 4 + min(depth, 3));
  chooseSecondWeights((seen & 255) * 3 + mainVote, u32(recent) & 255, detail * 4 + min(depth, 3));

  const bit = codeBit(known, mix(node));

  if (trainMixer(bit)) {
    saveFeatures();
    store<u32>(mainFeatures, load<u32>(INPUTS));
    store<u32>(rivalFeatures, load<u32>(INPUTS, 4));
    trainCounter(order1, bit, 5);
    trainCounter(order2, bit, 125);
    trainCounter(byExpected, bit, 255);
  }
  trainCounter(order0, bit, 2);
  recordBit(place, bit);
  return bit;
}
