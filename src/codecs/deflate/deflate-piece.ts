import { constants, deflateRawSync } from 'node:zlib';
import { CrushError } from '../../base/errors.ts';
import { KiB, MiB } from '../../base/limits.ts';
import type { Effort } from '../../base/run.ts';
import { encodeDeflate, storeDeflate } from './deflate-encoder.ts';

/** An empty last block, which ends a stream made of pieces. */
export const FINAL_DEFLATE_BLOCK = Buffer.of(0x03, 0x00);

export interface Piece {
  /** What matches may refer to, then from `start` what is to be deflated. */
  bytes: Uint8Array;
  start: number;
  effort: Effort;
  /** About how many bytes of the same archive were deflated before it. */
  position: number;
  /** The caller has gained so much already that a part in a hundred may go for a third of the time. */
  hurried?: boolean | undefined;
  /** Whether it ends the stream; otherwise it ends in a sync flush. */
  final: boolean;
}

const PROBE_SPAN = 16 * KiB;
/** A small job can afford a deeper search; past this, normal effort costs what zlib's default level does. */
const THOROUGH_BYTES = 16 * MiB;
const DEEPEST_SEARCH = { depth: 512, enough: 258, passes: 6 };
const BULK_SEARCH = { depth: 12, enough: 64, passes: 0 };

/** Node's zlib is the quickest, but finds no matches of three bytes, so that even its level 9 loses to `zip -9`. */
export async function deflatePiece(piece: Piece): Promise<Buffer> {
  const { bytes, start, effort, position, final } = piece;
  const fresh = bytes.subarray(start);
  if (fresh.length >= PROBE_SPAN && isEven(fresh) && !hasRepeats(bytes)) return storeDeflate(fresh, final);
  if (effort === 'fast') return byZlib(piece, 1);
  if (piece.hurried) return byZlib(piece, 5);
  if (effort === 'normal') return encodeDeflate(bytes, start, position < THOROUGH_BYTES ? effort : BULK_SEARCH, final);
  const ours = encodeDeflate(bytes, start, DEEPEST_SEARCH, final);
  const theirs = byZlib(piece, 9);
  const best = theirs.length < ours.length ? theirs : ours;
  await crossCheck(best, piece);
  return best;
}

function byZlib({ bytes, start, final }: Piece, level: number): Buffer {
  return deflateRawSync(bytes.subarray(start), {
    level,
    // Shorter blocks than zlib's default follow changing content better, but take longer.
    memLevel: level === 9 ? 7 : 8,
    chunkSize: bytes.length - start + KiB,
    finishFlush: final ? constants.Z_FINISH : constants.Z_SYNC_FLUSH,
    ...(start > 0 && { dictionary: bytes.subarray(0, start) }),
  });
}

/** The read-back inflates with zlib. Where time allows, a decoder that shares no code with it must agree too. */
async function crossCheck(packed: Buffer, { bytes, start, final }: Piece): Promise<void> {
  const { inflateSync } = await import('fflate');
  const stream = final ? packed : Buffer.concat([packed, FINAL_DEFLATE_BLOCK]);
  if (Buffer.compare(inflateSync(stream, { dictionary: bytes.subarray(0, start) }), bytes.subarray(start)) === 0)
    return;
  throw new CrushError('VERIFY_FAILED', 'deflated data does not inflate to what it was', {
    hint: 'this is a bug: please report it',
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
