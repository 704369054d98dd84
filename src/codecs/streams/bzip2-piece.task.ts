import { defineTask } from '../../base/task.ts';
import { packWithSevenZip } from '../seven-zip/command.ts';
import { addBlockCrc, BLOCK_MARK, CRC_BITS, END_MARK, findMarks, MARK_BITS, readBits } from './bzip2-marks.ts';
import type { Piece } from './pieces.ts';

export interface Bzip2Blocks {
  /** Holds the blocks in its first `bits` bits. */
  bytes: Uint8Array;
  bits: number;
  crcs: number[];
}

const HEADER_BYTES = 4;
/** How often 7-Zip refines the Huffman tables. */
const PASSES = { fast: 1, normal: 1, max: 7 };

export default defineTask<Piece, Bzip2Blocks>('bzip2-piece', async (piece) => {
  const stream = await packWithSevenZip(piece.bytes, ['-tbzip2', '-md=900000b', `-mpass=${PASSES[piece.effort]}`]);
  const bytes = stream.subarray(HEADER_BYTES);
  const crcAfter = (mark: number): number => readBits(bytes, mark + MARK_BITS, CRC_BITS);
  const bits = findMarks(bytes, END_MARK).at(-1) as number;
  const crcs = findMarks(bytes, BLOCK_MARK).map(crcAfter);
  // Compressed data holds a mark by chance once in 32 TiB.
  if (crcs.reduce(addBlockCrc, 0) !== crcAfter(bits)) throw new Error('a bzip2 block holds the mark of another');
  return { bytes, bits, crcs };
});
