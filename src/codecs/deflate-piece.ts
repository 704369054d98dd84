import { constants, deflateRawSync } from 'node:zlib';
import { ByteWriter } from '../base/bytes.ts';
import { KiB, MiB } from '../base/limits.ts';
import type { Effort } from '../base/run.ts';

export const DEFLATE_WINDOW = 32 * KiB;

export type Strength = Effort | 'thorough';

export interface Piece {
  /** What matches may refer to, then from `start` what is to be deflated. */
  bytes: Uint8Array;
  start: number;
  strength: Strength;
  /** Whether it ends the stream; otherwise it ends in a sync flush. */
  final: boolean;
}

const LEVELS = { fast: 1, normal: 6, thorough: 9, max: 9 };
const THOROUGH_BYTES = 8 * MiB;
const STORED_BLOCK = 0xffff;
const PROBE_SPAN = 16 * KiB;

/** A small job can afford the search that would make a large one slow. */
export function strengthAt(position: number, effort: Effort): Strength {
  return effort === 'normal' && position < THOROUGH_BYTES ? 'thorough' : effort;
}

export async function deflatePiece({ bytes, start, strength, final }: Piece): Promise<Buffer> {
  const fresh = bytes.subarray(start);
  if (fresh.length >= PROBE_SPAN && isEven(fresh) && !hasRepeats(bytes)) return storedBlocks(fresh, final);
  return deflateRawSync(fresh, {
    level: LEVELS[strength],
    // Shorter blocks than zlib's default follow changing content better.
    memLevel: 7,
    chunkSize: fresh.length + KiB,
    finishFlush: final ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    ...(start > 0 && { dictionary: bytes.subarray(0, start) }),
  });
}

/** Whether byte values are everywhere so evenly spread that a Huffman code would not repay its table. */
function isEven(bytes: Uint8Array): boolean {
  const counts = new Uint32Array(256);
  for (let from = 0; from < bytes.length; from += PROBE_SPAN) {
    const end = Math.min(from + PROBE_SPAN, bytes.length);
    counts.fill(0);
    for (let at = from; at < end; at++) counts[bytes[at]!]!++;
    const expected = (end - from) / 256;
    // Noise gives about 255.
    const chiSquared = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
    if (chiSquared > 500) return false;
  }
  return true;
}

/** Looks only at what follows a few byte values, which finds any repeat of some length. */
function hasRepeats(bytes: Uint8Array): boolean {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const seen = new Int32Array(4096);
  for (let at = 0; at + 5 <= bytes.length; at++) {
    if (bytes[at]! >= 8) continue;
    const word = view.getInt32(at + 1);
    if (seen[word & 4095] === word) return true;
    seen[word & 4095] = word;
  }
  return false;
}

function storedBlocks(bytes: Uint8Array, final: boolean): Buffer {
  const out = new ByteWriter(bytes.length + 5 * (Math.ceil(bytes.length / STORED_BLOCK) + 1));
  for (let at = 0; at < bytes.length; at += STORED_BLOCK) {
    const block = bytes.subarray(at, at + STORED_BLOCK);
    out.u8(0).u16(block.length).u16(~block.length).bytes(block);
  }
  return out.u8(Number(final)).u16(0).u16(0xffff).finish();
}
