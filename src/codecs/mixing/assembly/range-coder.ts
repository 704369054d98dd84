// A binary arithmetic coder without carries. One function serves both directions, so that they cannot drift apart.
import { coded } from './layout';

export let decoding = false;
let low: u32 = 0;
let high: u32 = 0xffffffff;
let used: u32 = 0;

export function beginCoding(decode: bool): void {
  decoding = decode;
}

/** `probability` is that of a 1, from 1 to 65535. When decoding, `known` is ignored. */
export function codeBit(known: i32, probability: i32): i32 {
  const middle = low + u32((u64(high - low) * u64(probability)) >> 16);
  const bit = decoding ? i32(bswap<u32>(load<u32>(coded + used)) <= middle) : known;
  high = select<u32>(middle, high, bit);
  low = select<u32>(low, middle + 1, bit);
  while ((low ^ high) >> 24 === 0) {
    if (!decoding) store<u8>(coded + used, low >> 24);
    used++;
    low <<= 8;
    high = (high << 8) | 255;
  }
  return bit;
}

/** The length of the code, were it to end here. */
export function codedLength(): u32 {
  return used + 1;
}

/** Ends with a byte that, followed by zeros, lies in the range. */
export function finishEncoding(): u32 {
  store<u8>(coded + used, high >> 24);
  return codedLength();
}
