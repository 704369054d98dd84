// A probability that learns fast at first and then settles: 22 bits of it above a count of 10 bits.
// The top bit is stored inverted, so that untouched memory means one half.
import { RECIPROCALS } from './layout';

export function initCounters(): void {
  for (let count = 0; count < 1024; count++) store<i32>(RECIPROCALS + 4 * count, 131072 / (2 * count + 3));
}

/** The probability of a 1, in 32 bits. */
export function readCounter(counter: u32): u32 {
  return load<u32>(counter) ^ 0x80000000;
}

export function trainCounter(counter: u32, bit: i32, limit: i32): void {
  const value = load<i32>(counter);
  const count = value & 1023;
  const distance = i64((bit << 22) - bit - (1 << 21) - (value >> 10));
  const step = i32((distance * load<i32>(4 * count, RECIPROCALS)) >> 16);
  store<i32>(counter, value + (step << 10) + i32(count < limit));
}
