import type { Effort } from '../../base/run.ts';
import { defineTask } from '../../base/task.ts';
import type { DialectName } from './dialects.ts';
import { encodePiece } from './encode.ts';

/** Pieces laid end to end, because one array crosses to a worker much faster than many. */
export interface PackRequest {
  data: Uint8Array;
  pieces: { length: number; start: number; last: boolean }[];
  dialect: DialectName;
  effort: Effort;
}

export interface PackReply {
  /** Each piece's bits begin at a new byte. */
  bytes: Uint8Array;
  bits: number[];
}

export default defineTask('lzh-pack', ({ data, pieces, dialect, effort }: PackRequest): PackReply => {
  let at = 0;
  const packed = pieces.map(({ length, start, last }) => {
    at += length;
    return encodePiece({ data: data.subarray(at - length, at), start, last }, dialect, effort);
  });
  return { bytes: Buffer.concat(packed.map(({ bytes }) => bytes)), bits: packed.map(({ bits }) => bits) };
});
