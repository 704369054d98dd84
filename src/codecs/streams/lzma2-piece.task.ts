import { crc32 } from '../../base/crc32.ts';
import { KiB } from '../../base/limits.ts';
import { asBuffer, defineTask } from '../../base/task.ts';
import { BRANCH_FILTERS, chooseContexts, chooseFilter, dictionaryBitsFor, encodeLzma2 } from '../seven-zip/lzma2.ts';
import type { Piece } from './pieces.ts';
import { TUNING } from './tuning.ts';

export interface Lzma2Piece {
  /** A whole LZMA2 stream, with the zero that ends it. */
  stream: Uint8Array;
  dictionaryBits: number;
  /** Whether the x86 branch filter came first. Older readers know none of the others that pay. */
  isFiltered: boolean;
  size: number;
  crc: number;
}

/** Below this, trying settings takes longer than compressing. */
const WORTH_PROBING = 64 * KiB;

export default defineTask<Piece & { neverFilter?: boolean }, Lzma2Piece>('lzma2-piece', async (piece) => {
  const { effort, neverFilter } = piece;
  const bytes = asBuffer(piece.bytes);
  const probes = effort !== 'fast' && bytes.length >= WORTH_PROBING;
  const filter = probes && !neverFilter ? await chooseFilter(bytes, [BRANCH_FILTERS[0]]) : undefined;
  const contexts = probes ? await chooseContexts(bytes) : undefined;
  const dictionaryBits = dictionaryBitsFor(bytes.length, TUNING.lzma2[effort].window);
  const stream =
    bytes.length > 0 ? await encodeLzma2(bytes, { dictionaryBits, effort, contexts, filter }) : Buffer.of(0);
  return { stream, dictionaryBits, isFiltered: filter !== undefined, size: bytes.length, crc: crc32(bytes) };
});
