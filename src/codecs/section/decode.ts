import { damaged, newerFormat } from '../../base/errors.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { decodeBrotli } from './brotli.ts';
import { CODEC, type DecodeInner } from './numbers.ts';

type Decoder = (packed: Buffer, size: number, decodeInner: DecodeInner) => Buffer | Promise<Buffer>;

const DECODERS: Record<number, () => Promise<Decoder>> = {
  [CODEC.stored]: async () => (packed) => packed,
  [CODEC.brotli]: async () => decodeBrotli,
  [CODEC.zstd]: async () => (await import('../zstd.ts')).decodeZstd,
  [CODEC.lzma2]: async () => (await import('./lzma2.ts')).decodeLzma2Section,
  [CODEC.ppmd]: async () => (await import('./ppmd.ts')).decodePpmd,
  [CODEC.mixing]: async () => (await import('../mixing/mixing.ts')).decodeMixing,
  [CODEC.split]: async () => (await import('./split.ts')).decodeSplit,
  [CODEC.repeats]: async () => (await import('./repeats.ts')).decodeRepeats,
  [CODEC.bcj2]: async () => (await import('./bcj2.ts')).decodeBcj2,
};

/** Exactly `size` bytes, or a CrushError. A section has no checksum of its own. If stored, it is `packed` itself. */
export async function decodeSection(codec: number, packed: Buffer, size: number): Promise<Buffer> {
  const decoder = await DECODERS[codec]?.();
  if (!decoder) throw newerFormat(`codec ${codec}`);
  checkLimit(size, 2 * LIMITS.blockBytes, "a section's size");
  const bytes = await decoder(packed, size, async (inner, innerPacked, innerSize) => {
    if (inner >= codec && inner in DECODERS) throw damaged('sections are nested wrongly');
    return decodeSection(inner, innerPacked, innerSize);
  });
  if (bytes.length !== size) throw damaged('a section has the wrong length');
  return bytes;
}
