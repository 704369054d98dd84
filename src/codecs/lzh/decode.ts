import { damaged } from '../../base/errors.ts';
import { KiB } from '../../base/limits.ts';
import type { Chunks } from '../../base/member.ts';
import { BitReader } from './bit-reader.ts';

/** One packing method, with its state for one member. */
export interface Method {
  /** How many of the latest bytes it may look back at. */
  readonly window: number;
  /** The most bytes that one step yields. */
  readonly longestStep: number;
  /** Whether the window is full of spaces at first, or empty. */
  readonly startsWithSpaces: boolean;
  /** Takes steps while `at` is below `stop` and the bits are ready. All of `out` before `at` is valid. Returns `at`. */
  decode(bits: BitReader, out: Uint8Array, at: number, stop: number): number;
}

const CHUNK = 256 * KiB;
const SPACE = 0x20;

/** Exactly `size` unpacked bytes, or an error. */
export async function* decodeStream(method: Method, packed: Chunks, size: number): AsyncGenerator<Buffer> {
  const source = Symbol.asyncIterator in packed ? packed[Symbol.asyncIterator]() : packed[Symbol.iterator]();
  const bits = new BitReader();
  let history: Uint8Array = Buffer.allocUnsafe(method.startsWithSpaces ? method.window : 0).fill(SPACE);
  try {
    for (let left = size; left > 0; ) {
      const stop = history.length + Math.min(left, CHUNK);
      const out = Buffer.allocUnsafe(stop + method.longestStep);
      out.set(history);
      let at = history.length;
      while (at < stop) {
        while (!bits.ready && !bits.ended) bits.feed((await source.next()).value);
        at = method.decode(bits, out, at, stop);
        if (bits.ended && !bits.ready) throw damaged("a member's packed data ends too early");
      }
      left -= at - history.length;
      if (left < 0) throw damaged('a member unpacks to more than its size');
      yield out.subarray(history.length, at);
      history = out.subarray(Math.max(at - method.window, 0), at);
    }
  } finally {
    await source.return?.();
  }
}

/** Repeats earlier output, which may overlap what it makes, and returns the new end. */
export function copyBack(out: Uint8Array, at: number, length: number, distance: number): number {
  if (distance > at) throw damaged('a member copies from before its start');
  const end = at + length;
  if (length > 32 && distance >= length) out.copyWithin(at, at - distance, end - distance);
  else for (let to = at; to < end; to++) out[to] = out[to - distance]!;
  return end;
}
