import { KiB, MiB } from '../../base/limits.ts';
import type { Effort } from '../../base/run.ts';
import type { ContentKind } from '../content-kind.ts';
import { encodeBrotli } from './brotli.ts';
import { CODEC, type Encoded, smallest } from './numbers.ts';

/** Up to here brotli, with its built-in dictionary, is about as good as the rest, and has nothing to load. */
const SMALL_BYTES = 64 * KiB;
const ZSTD_LEVEL = 3;
/** Content that looks incompressible gets a slow codec only if zstd leaves less than this share of it. */
const WORTH_TRYING = 0.995;

/** Never larger than `bytes`; if stored, it is `bytes` itself. The same input always gives the same output. */
export async function encodeSection(bytes: Buffer, kind: ContentKind | 'directory', effort: Effort): Promise<Encoded> {
  const stored = { codec: CODEC.stored, bytes };
  if (bytes.length === 0) return stored;
  if (kind === 'directory' || bytes.length <= SMALL_BYTES) {
    const brotli = encodeBrotli(bytes, brotliQuality(bytes.length, kind, effort));
    return effort === 'max' ? smallest(stored, brotli, await encodeMixed(bytes, kind)) : smallest(stored, brotli);
  }
  if (effort === 'fast') return smallest(stored, await encodeQuickly(bytes));
  if (kind === 'executable' && effort === 'normal') {
    return smallest(stored, await (await import('./probe.ts')).encodeProgram(bytes));
  }
  if (kind !== 'incompressible' && effort === 'max') return smallest(stored, await encodeMixed(bytes, kind));
  return smallest(stored, await encodeWithoutRepeats(bytes, (rest) => encodeRest(rest, kind, effort)));
}

function brotliQuality(size: number, kind: ContentKind | 'directory', effort: Effort): number {
  if (effort === 'fast') return 5;
  if (kind !== 'directory') return size <= 16 * KiB || effort === 'max' ? 11 : 10;
  return size <= 2 * MiB ? 11 : 9;
}

async function encodeQuickly(bytes: Buffer): Promise<Encoded> {
  const { encodeZstd } = await import('../zstd.ts');
  return { codec: CODEC.zstd, bytes: await encodeZstd(bytes, ZSTD_LEVEL) };
}

async function encodeMixed(bytes: Buffer, kind: ContentKind | 'directory'): Promise<Encoded> {
  const { encodeMixing } = await import('../mixing/mixing.ts');
  return { codec: CODEC.mixing, bytes: await encodeMixing(bytes, kind === 'directory' ? 'binary' : kind) };
}

async function encodeWithoutRepeats(bytes: Buffer, encode: (rest: Buffer) => Promise<Encoded>): Promise<Encoded> {
  const { takeOutRepeats, joinRepeats } = await import('./repeats.ts');
  const thinned = takeOutRepeats(bytes);
  if (!thinned) return encode(bytes);
  return joinRepeats(thinned, await encodeSection(thinned.list, 'directory', 'normal'), await encode(thinned.rest));
}

async function encodeRest(bytes: Buffer, kind: ContentKind, effort: Effort): Promise<Encoded> {
  if (kind === 'incompressible') {
    const quick = await encodeQuickly(bytes);
    if (quick.bytes.length > bytes.length * WORTH_TRYING) return smallest({ codec: CODEC.stored, bytes }, quick);
  }
  return effort === 'max' ? encodeMixed(bytes, kind) : (await import('./probe.ts')).encodeData(bytes);
}
