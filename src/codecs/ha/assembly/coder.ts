// The arithmetic coder. A choice is the weight before it, its own weight, and the total.

import { INPUT, OUTPUT } from './memory';

let low: u32 = 0;
let range: u32 = 0;

let owed: u64 = 0;
let heldBits: u32 = 0;
let heldCount: u32 = 0;
let out: i32 = 0;

/** The decoder's value less `low`, and the number of the next bit of the input. */
let offset: u32 = 0;
let nextBit: u32 = 0;

export function resetCoder(): void {
  low = 0;
  range = 65536;
  owed = 0;
  heldCount = 0;
  out = OUTPUT;
}

/** The leading bits in which both ends of the interval agree. */
function settledBits(low: u32, high: u32): u32 {
  return clz(((low ^ high) << 16) | 0x8000);
}

/** The bits after the first that differs, for as long as the interval straddles the middle ever more closely. */
function straddlingBits(low: u32, high: u32, settled: u32): u32 {
  return clz(~(((low & ~high) << 17) << settled));
}

function putBits(bits: u32, count: u32): void {
  heldBits = (heldBits << count) | bits;
  heldCount += count;
  while (heldCount >= 8) {
    heldCount -= 8;
    if ((out & 0xffff) === 0 && out >> 16 === memory.size()) memory.grow(1);
    store<u8>(out++, heldBits >>> heldCount);
  }
}

function emit(bit: u32): void {
  putBits(bit, 1);
  while (owed > 0) {
    const count = u32(min<u64>(owed, 16));
    putBits((bit - 1) >>> (32 - count), count);
    owed -= count;
  }
}

export function encode(before: u32, weight: u32, total: u32): void {
  const high = low + (range * (before + weight)) / total - 1;
  const start = low + (range * before) / total;
  const settled = settledBits(start, high);
  if (settled > 0) {
    emit(start >>> 15);
    putBits((start & 0x7fff) >>> (16 - settled), settled - 1);
  }
  const straddling = straddlingBits(start, high, settled);
  owed += straddling;
  low = (start << (settled + straddling)) & 0x7fff;
  range = (high - start + 1) << (settled + straddling);
}

export function flush(): void {
  owed++;
  emit(u32(low >= 16384));
  putBits(0, 7);
}

/** How many bytes lie at OUTPUT; the next ones will replace them. */
export function takeOutput(): i32 {
  const length = out - OUTPUT;
  out = OUTPUT;
  return length;
}

function takeBits(count: u32): u32 {
  const word = bswap(load<u32>(nextBit >>> 3, INPUT)) << (nextBit & 7);
  nextBit += count;
  return (word >>> 1) >>> (31 - count);
}

export function startDecoding(): void {
  nextBit = 0;
  offset = takeBits(16);
}

export function bitsRead(): u32 {
  return nextBit;
}

/** The caller has moved the unread bytes, and one that is partly read, to the start of the input. */
export function rewindInput(): void {
  nextBit &= 7;
}

/** A number within the weight of the alternative that was chosen; always below `total`. */
export function target(total: u32): u32 {
  return ((offset + 1) * total - 1) / range;
}

export function consume(before: u32, weight: u32, total: u32): void {
  const high = low + (range * (before + weight)) / total - 1;
  const start = low + (range * before) / total;
  const settled = settledBits(start, high);
  const shift = settled + straddlingBits(start, high, settled);
  offset = ((offset - (start - low)) << shift) | takeBits(shift);
  low = (start << shift) & 0x7fff;
  range = (high - start + 1) << shift;
}

/** In place of a symbol, asks a model to decode one. So one text of each model serves both directions. */
export const UNKNOWN: i32 = -1;

export function code(decoding: bool, before: u32, weight: u32, total: u32): void {
  if (decoding) consume(before, weight, total);
  else encode(before, weight, total);
}

export function codeUniform(value: i32, total: i32): i32 {
  const decoding = value === UNKNOWN;
  const chosen = decoding ? i32(target(total)) : value;
  code(decoding, chosen, 1, total);
  return chosen;
}
