import { ByteWriter } from '../../base/bytes.ts';
import { asBuffer, defineTask } from '../../base/task.ts';
import { xxh64Low } from '../xxh64/xxh64.ts';
import { encodeZstd } from '../zstd.ts';
import type { Piece } from './pieces.ts';
import { TUNING } from './tuning.ts';
import { DESCRIPTOR_AT, HAS_CHECKSUM } from './zstd-frames.ts';

/** One frame. The library cannot be asked for a checksum, so that is added here. */
export default defineTask<Piece, Uint8Array>('zstd-piece', async ({ bytes, effort }) => {
  const frame = await encodeZstd(asBuffer(bytes), TUNING.zstd[effort].level);
  frame[DESCRIPTOR_AT]! |= HAS_CHECKSUM;
  return new ByteWriter(frame.length + 4).bytes(frame).u32(xxh64Low(bytes)).finish();
});
