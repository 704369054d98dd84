// The bytes coded so far, and the hashing of them.
import { PLAIN } from './layout';

export const WIDE_FACTOR: u64 = (u64(0x9e3779b9) << 32) | 0x7f4a7c15;

/** How many bytes have been coded. */
export let position: i32 = 0;
/** The last eight bytes, the latest lowest. */
export let recent: u64 = 0;

export function append(byte: u32): void {
  store<u8>(position++, byte, PLAIN);
  recent = (recent << 8) | byte;
}

/** Positions down to -65536 read as zero. */
export function byteAt(at: i32): u32 {
  return load<u8>(PLAIN + at);
}

export function hash(a: u32, b: u32): u32 {
  return rotl<u32>(a * 0x2c9277b5, 15) + b * 0x9e3779b1 + 1;
}

/** Not zero for zeros: a key of zero means none, and a run of zeros must find its match. */
export function hashWide(value: u64): u32 {
  return u32(((value + 1) * WIDE_FACTOR) >> 32);
}

/** A hash of the last `count` bytes, from 1 to 8. */
export function hashRecent(count: u32): u32 {
  return hashWide(recent & (u64(-1) >> (64 - 8 * count)));
}
