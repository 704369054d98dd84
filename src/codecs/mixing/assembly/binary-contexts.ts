// The contexts for tables, pictures, and text with structure between it.
import { setContext } from './context-map';
import { followers } from './followers';
import { byteAt, hash, hashRecent, position, recent } from './past';
import { phase, recordByte, recordTrend } from './records';
import { lastWord, shape, word } from './words';

export const BINARY_CONTEXTS = 16;

export function setBinaryContexts(): void {
  const four = u32(recent);
  const last = four & 255;
  setContext(0, recordByte(0) | (phase << 8));
  setContext(1, recordTrend());
  setContext(2, recordByte(0) | (last << 8) | (recordByte(1) << 16));
  setContext(3, (four & 0xffff0000) | (position & 3));
  setContext(4, (four & 0xff00) | (position & 1));
  // In a table of lengths and offsets, the next offset is about the sum of the last pair.
  setContext(5, ((byteAt(position - 8) + byteAt(position - 12)) & 255) | ((position & 3) << 8));
  setContext(6, four & 0xffff00);
  setContext(7, followers() | (last << 16));
  setContext(8, hash(shape, last));
  setContext(9, four & 0xffff);
  setContext(10, four & 0xffffff);
  setContext(11, four);
  setContext(12, hashRecent(6));
  setContext(13, last);
  setContext(14, word);
  setContext(15, hash(word, lastWord));
}

/** Which of the last bytes were zero, and which were as in the record before. */
export function binaryScene(): u32 {
  const zeros = i8x16.bitmask(i8x16.eq(i32x4.splat(u32(recent)), i8x16.splat(0))) & 15;
  const isAsAbove = byteAt(position - 1) === recordByte(-1);
  const wasAsAbove = byteAt(position - 2) === recordByte(-2);
  return (zeros << 4) | (u32(isAsAbove) << 3) | (u32(wasAsAbove) << 2) | (position & 3);
}
