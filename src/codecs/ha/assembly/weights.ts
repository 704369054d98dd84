// A table of up to 256 weights, at an address. Sums of sixteen at a time make it quick to search.

import { code, target, UNKNOWN } from './coder';
import { TABLE_BYTES } from './memory';

const TOTAL: i32 = 0;
const GROUPS: i32 = 64;
const WEIGHTS: i32 = 128;

/** The alternative after the last of the table. */
export const OTHER: i32 = 256;

export function fillWeights(table: i32, count: i32, weight: i32): void {
  memory.fill(table, 0, TABLE_BYTES);
  for (let symbol = 0; symbol < count; symbol++) addWeight(table, symbol, weight);
}

export function totalOf(table: i32): i32 {
  return load<i32>(table, TOTAL);
}

export function weightOf(table: i32, symbol: i32): i32 {
  return load<i32>(table + (symbol << 2), WEIGHTS);
}

function groupWeight(table: i32, symbol: i32): i32 {
  return load<i32>(table + ((symbol >> 4) << 2), GROUPS);
}

export function addWeight(table: i32, symbol: i32, gain: i32): void {
  store<i32>(table + (symbol << 2), weightOf(table, symbol) + gain, WEIGHTS);
  store<i32>(table + ((symbol >> 4) << 2), groupWeight(table, symbol) + gain, GROUPS);
  store<i32>(table, totalOf(table) + gain, TOTAL);
}

export function raise(table: i32, symbol: i32, gain: i32, limit: i32): void {
  addWeight(table, symbol, gain);
  if (totalOf(table) < limit) return;
  for (let each = 0; each < 256; each++) {
    const weight = weightOf(table, each);
    if (weight > 1) addWeight(table, each, (weight >> 1) - weight);
  }
}

/** Codes one of the table's symbols, or OTHER, and returns it. */
export function codeWeighted(table: i32, symbol: i32, otherWeight: i32): i32 {
  const decoding = symbol === UNKNOWN;
  const total = totalOf(table) + otherWeight;
  const wanted = decoding ? i32(target(total)) : 0;
  if (symbol === OTHER || (decoding && wanted >= totalOf(table))) {
    code(decoding, totalOf(table), otherWeight, total);
    return OTHER;
  }
  let before = 0;
  let at = 0;
  if (decoding) {
    for (; before + groupWeight(table, at) <= wanted; at += 16) before += groupWeight(table, at);
    for (; before + weightOf(table, at) <= wanted; at++) before += weightOf(table, at);
  } else {
    for (; at + 16 <= symbol; at += 16) before += groupWeight(table, at);
    for (; at < symbol; at++) before += weightOf(table, at);
  }
  code(decoding, before, weightOf(table, at), total);
  return at;
}
