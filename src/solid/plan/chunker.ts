import { hash } from 'node:crypto';
import { crc32 } from '../../base/crc32.ts';
import { KiB } from '../../base/limits.ts';
import { loadKernel } from '../anchors/kernel.ts';

export interface Chunk {
  length: number;
  crc: number;
  /** Its SHA-256; undefined for a hole, which is all zeros. */
  digest: string | undefined;
}

const CUT_ANCHOR_BITS = 5;
const ZERO_PAGE = Buffer.alloc(4 * KiB);

/**
 * Cuts where the content says, so that the same stretch is cut alike wherever it lies in a file. Chunks are
 * between half and four times `usual` long. Unless `last`, what may belong to a chunk that goes on is left.
 */
export function cutChunks(bytes: Buffer, usual: number, last: boolean): Chunk[] {
  const chunks: Chunk[] = [];
  const { kernel, start: base } = loadKernel([bytes]);
  const limit = Math.min(2 ** (33 + CUT_ANCHOR_BITS) / usual, 2 ** 32 - 1);
  const findCut = (start: number): number =>
    kernel.findCut(base + start + usual / 2, base + Math.min(start + 4 * usual, bytes.length), CUT_ANCHOR_BITS, limit) -
    base;
  for (let start = 0; last ? start < bytes.length : start + 4 * usual <= bytes.length; ) {
    const zeros = countZeros(bytes, start);
    const hole = zeros >= usual;
    const chunk = bytes.subarray(start, hole ? start + zeros : findCut(start));
    chunks.push({
      length: chunk.length,
      crc: crc32(chunk),
      digest: hole ? undefined : hash('sha256', chunk, 'binary'),
    });
    start += chunk.length;
  }
  return chunks;
}

function countZeros(bytes: Buffer, start: number): number {
  let end = start;
  while (end + ZERO_PAGE.length <= bytes.length && ZERO_PAGE.compare(bytes, end, end + ZERO_PAGE.length) === 0) {
    end += ZERO_PAGE.length;
  }
  return end - start;
}
