// The full model: codes one byte as a walk down the symbol tree, mixing every prediction at each step.
import { findSlots, predictContexts, trainContexts } from './context-map';
import { readCounter, trainCounter } from './counter';
import { INPUTS, MATCH_MAPS, NODES, ORDER1, ORDER2, P, RANKS } from './layout';
import { inputPair, squash, stretch } from './logistic';
import { lengthClass, mainAt, mainLength, mainMisses, rivalAt, rivalLength, rivalMisses } from './matches';
import { chooseFirstWeights, chooseSecondWeights, mix, trainMixer } from './mixer';
import { byteAt, hashRecent, recent } from './past';
import { codeBit } from './range-coder';

const LEAF: u32 = 256;

function rankOf(byte: u32): u32 {
  return load<u8>(byte, RANKS);
}

/** `trust` (0 to 31) says how far the main match is to be believed; `scene` and `detail` (0 to 255) pick weights. */
export function codeByte(known: u32, trust: u32, scene: u32, detail: u32): u32 {
  const rank = rankOf(known);
  const mainByte = byteAt(mainAt);
  const mainRank = rankOf(mainByte);
  const rivalRank = rankOf(byteAt(rivalAt));
  const last = u32(recent) & 255;
  const order2Row = hashRecent(2) >> 12;
  const rivalTrust = lengthClass(rivalLength) * 4 + min(popcnt(rivalMisses), 3);
  let mainAlive = u32(mainAt !== 0);
  let rivalAlive = u32(rivalAt !== 0);
  let node: u32 = 0;
  let depth: u32 = 0;
  do {
    const split: u32 = load<u8>(8 * node, NODES + 4);
    const place: u32 = load<u8>(8 * node, NODES + 5);
    if (place === 0) findSlots(node);
    // A vote is 0 for none, 1 for a zero and 2 for a one.
    const mainVote = mainAlive << u32(mainRank >= split);
    const rivalVote = rivalAlive << u32(rivalRank >= split);
    const votes = mainVote * 3 + rivalVote;
    const order1 = ORDER1 + 4 * ((last << 8) | node);
    const order2 = ORDER2 + 4 * (order2Row ^ node);
    const byTrust = MATCH_MAPS + 4 * ((trust * 9 + votes) * 8 + min(depth, 7));
    const byRival = MATCH_MAPS + 16384 + 4 * (rivalTrust * 9 + votes);
    const byByte = MATCH_MAPS + 32768 + 4 * (mainAlive ? (mainByte << 8) | node : 65536 + node);
    store<u32>(INPUTS, inputPair(readCounter(byTrust)));
    store<u32>(INPUTS, inputPair(readCounter(order2)), 4);
    store<i16>(INPUTS, stretch(readCounter(order1)), 8);
    store<i16>(INPUTS, stretch(readCounter(byRival)), 10);
    store<i16>(INPUTS, stretch(readCounter(byByte)), 12);
    store<i16>(INPUTS, 256, 14);
    const seen = predictContexts(place, P(14) ? 0 : mainVote);
    chooseFirstWeights(trust * 9 + votes, node, scene * 3 + mainVote);
    chooseSecondWeights((seen & 255) * 3 + mainVote, last, detail * 4 + min(depth, 3));
    const bit = codeBit(i32(rank >= split), squash(mix(0)));
    trainMixer(bit);
    trainContexts(place, bit);
    trainCounter(order1, bit, 255 + P(15));
    trainCounter(order2, bit, 255 + P(16));
    trainCounter(byTrust, bit, 1023);
    trainCounter(byRival, bit, 1023);
    trainCounter(byByte, bit, 1023);
    mainAlive = (mainVote >> bit) & 1;
    rivalAlive = (rivalVote >> bit) & 1;
    node = load<u16>(8 * node + 2 * bit, NODES);
    depth++;
  } while (node < LEAF);
  return node - LEAF;
}
