import { ByteWriter } from '../../src/base/bytes.ts';
import { crc32 } from '../../src/base/crc32.ts';
import { defineTask } from '../../src/base/task.ts';
import { deflatePiece, type Piece } from '../../src/codecs/deflate/deflate-piece.ts';

export interface Batch extends Pick<Piece, 'effort' | 'position'> {
  /** The members' contents, joined. */
  bytes: Uint8Array;
  sizes: number[];
}

export interface PackedBatch {
  bytes: Uint8Array;
  /** A member whose size has not changed is stored. */
  sizes: number[];
  crcs: number[];
}

export default defineTask('zip-batch', async ({ bytes, sizes, ...how }: Batch): Promise<PackedBatch> => {
  const out = new ByteWriter(bytes.length);
  const packedSizes: number[] = [];
  const crcs: number[] = [];
  let at = 0;
  for (const size of sizes) {
    const content = bytes.subarray(at, at + size);
    at += size;
    const deflated = size > 0 ? await deflatePiece({ bytes: content, start: 0, ...how, final: true }) : content;
    const packed = deflated.length < size ? deflated : content;
    out.bytes(packed);
    packedSizes.push(packed.length);
    crcs.push(size > 0 ? crc32(content) : 0);
  }
  return { bytes: out.finish(), sizes: packedSizes, crcs };
});
