import { KiB } from '../../base/limits.ts';
import { chooseFilter, sampleOf } from '../seven-zip/lzma2.ts';
import { encodeLzma2Section } from './lzma2.ts';
import { type Encoded, smallest } from './numbers.ts';
import { encodePpmd } from './ppmd.ts';
import { joinSplit, splitTables } from './split.ts';

const TEXT_CONTEXTS = 'lc4:pb0';
/** For records of four bytes. */
const ALIGNED_CONTEXTS = 'lc1:lp2:pb2';
/** LZMA2 gains more than PPMd from the rest of the section, and decodes many times faster. */
const PPMD_HANDICAP = 1.04;

export async function encodeProgram(bytes: Buffer): Promise<Encoded> {
  const filter = await chooseFilter(bytes);
  return encodeLzma2Section(bytes, { filter, contexts: filter?.name === 'ARM64' ? ALIGNED_CONTEXTS : undefined });
}

export async function encodeData(bytes: Buffer): Promise<Encoded> {
  const split = splitTables(bytes);
  if (!split) return encodePart(bytes);
  return joinSplit(split.runs, [await encodePart(split.parts[0]), await encodePart(split.parts[1])]);
}

/** With the codec that does best on a sample. */
async function encodePart(bytes: Buffer): Promise<Encoded> {
  const sample = sampleOf(bytes, 8, 48 * KiB);
  const ppmd = await encodePpmd(sample);
  const text = await encodeLzma2Section(sample, { contexts: TEXT_CONTEXTS });
  if (sample !== bytes && ppmd.bytes.length * PPMD_HANDICAP < text.bytes.length) return encodePpmd(bytes);
  const aligned = await encodeLzma2Section(sample, { contexts: ALIGNED_CONTEXTS });
  if (sample === bytes) return smallest(text, aligned, ppmd);
  return encodeLzma2Section(bytes, { contexts: smallest(text, aligned) === text ? TEXT_CONTEXTS : ALIGNED_CONTEXTS });
}
