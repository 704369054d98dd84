// ASC: the models that code the tokens of an LZ77 parse.

import { code, codeUniform, target, UNKNOWN } from './coder';
import { KINDS, TABLE_BYTES, TABLES } from './memory';
import { addWeight, codeWeighted, fillWeights, OTHER, raise, totalOf, weightOf } from './weights';

export const LITERAL: i32 = 0;
export const COPY: i32 = 1;
export const ASC_END: i32 = 2;
/** In place of a byte or a length that only damaged data can ask for. */
export const IMPOSSIBLE: i32 = -2;

const LIMIT: i32 = 6000;
const LONGEST: i32 = 786;

/** A learning alphabet is a table of known symbols and then one of unknown ones; the first also holds NOVELTY. */
const BYTES: i32 = TABLES;
const LENGTHS: i32 = TABLES + 2 * TABLE_BYTES;
const DISTANCES: i32 = TABLES + 4 * TABLE_BYTES;
const NOVELTY: i32 = 4;

let recentKinds: i32 = 0;
let topClass: i32 = 0;

export function resetAsc(): void {
  for (let at = 0; at < 8; at++) store<i32>(at << 2, 40, KINDS);
  resetAlphabet(BYTES, 256, 1);
  resetAlphabet(LENGTHS, 64, 8);
  fillWeights(DISTANCES, 1, 24);
  recentKinds = 0;
  topClass = 0;
}

function resetAlphabet(known: i32, symbols: i32, gain: i32): void {
  fillWeights(known, 0, 0);
  fillWeights(known + TABLE_BYTES, symbols, 1);
  store<i32>(known, gain, NOVELTY);
}

export function codeKind(kind: i32): i32 {
  const pair = KINDS + (recentKinds << 3);
  let literals = load<i32>(pair);
  let copies = load<i32>(pair, 4);
  const sum = literals + copies;
  const decoding = kind === UNKNOWN;
  const wanted = decoding ? i32(target(sum + 1)) : 0;
  const chosen = decoding ? i32(wanted >= literals) + i32(wanted >= sum) : kind;
  if (chosen === ASC_END) code(decoding, sum, 1, sum + 1);
  else code(decoding, select(literals, 0, chosen), select(copies, literals, chosen), sum + 1);
  if (chosen === LITERAL) literals += 40;
  else copies += 40;
  const shift = i32(sum >= LIMIT);
  store<i32>(pair, max(literals >> shift, 1));
  store<i32>(pair, max(copies >> shift, 1), 4);
  recentKinds = (2 * recentKinds + chosen) & 3;
  return chosen;
}

function codeLearning(known: i32, symbol: i32, symbols: i32, gain: i32, limit: i32, reach: i32): i32 {
  const unknown = known + TABLE_BYTES;
  const isNovel = symbol !== UNKNOWN && weightOf(known, symbol) === 0;
  let novelty = load<i32>(known, NOVELTY);
  let chosen = codeWeighted(known, isNovel ? OTHER : symbol, novelty);
  if (chosen === OTHER) {
    if (totalOf(unknown) === 0) return IMPOSSIBLE;
    chosen = codeWeighted(unknown, symbol, 0);
    addWeight(unknown, chosen, -weightOf(unknown, chosen));
    novelty = totalOf(unknown) === 0 ? 0 : novelty + gain;
    for (let near = max(chosen - reach, 0); near < min(chosen + reach, symbols - 1); near++) {
      if (weightOf(unknown, near) > 0) raise(unknown, near, 1, limit);
    }
  }
  raise(known, chosen, gain, limit);
  store<i32>(known, weightOf(known, chosen) === 3 * gain ? max(novelty - gain, 1) : novelty, NOVELTY);
  return chosen;
}

export function codeLiteral(byte: i32): i32 {
  return codeLearning(BYTES, byte, 256, 1, 1000, 8);
}

/** `back` is the distance less 1, and `reach` the number of bytes that can be copied from. */
export function codeDistance(back: i32, reach: i32): i32 {
  while (1 << topClass < reach) raise(DISTANCES, ++topClass, 24, LIMIT);
  const decoding = back === UNKNOWN;
  const digits = codeWeighted(DISTANCES, decoding ? UNKNOWN : 32 - clz(back), 0);
  raise(DISTANCES, digits, 24, LIMIT);
  if (digits < 2) return digits;
  const base = 1 << (digits - 1);
  return base + codeUniform(decoding ? UNKNOWN : back - base, min(base, reach - base));
}

function lengthClass(length: i32): i32 {
  if (length === LONGEST) return 15;
  return length < 18 ? length - 3 : 16 + ((length - 18) >> 4);
}

export function codeLength(length: i32): i32 {
  const decoding = length === UNKNOWN;
  const chosen = codeLearning(LENGTHS, decoding ? UNKNOWN : lengthClass(length), 64, 8, LIMIT, 4);
  if (chosen === IMPOSSIBLE) return IMPOSSIBLE;
  if (chosen < 16) return chosen === 15 ? LONGEST : chosen + 3;
  const base = 18 + ((chosen - 16) << 4);
  return base + codeUniform(decoding ? UNKNOWN : length - base, 16);
}
