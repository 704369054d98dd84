import { KiB } from '../../base/limits.ts';
import { BRANCH_FILTERS, chooseContexts, chooseFilter, sampleOf, X86_FILTER } from '../seven-zip/lzma2.ts';
import { encodeBcj2 } from './bcj2.ts';
import { encodeLzma2Section } from './lzma2.ts';
import { type Encoded, smallest } from './numbers.ts';
import { encodePpmd } from './ppmd.ts';
import { joinSplit, splitTables } from './split.ts';

/** LZMA2 gains more than PPMd from the rest of the section, and decodes many times faster. */
const PPMD_HANDICAP = 1.04;

export async function encodeProgram(bytes: Buffer): Promise<Encoded> {
  const filter = await chooseFilter(bytes, BRANCH_FILTERS);
  if (filter === X86_FILTER) return encodeBcj2(bytes);
  return encodeLzma2Section(bytes, { filter, contexts: await chooseContexts(bytes) });
}

export async function encodeData(bytes: Buffer): Promise<Encoded> {
  const split = splitTables(bytes);
  if (!split) return encodePart(bytes);
  return joinSplit(split.runs, [await encodePart(split.parts[0]), await encodePart(split.parts[1])]);
}

/** With the codec that does best on a sample. */
async function encodePart(bytes: Buffer): Promise<Encoded> {
  const sample = sampleOf(bytes, 8, 48 * KiB);
  const contexts = await chooseContexts(sample);
  const lzma2 = await encodeLzma2Section(sample, { contexts });
  const ppmd = await encodePpmd(sample);
  if (sample === bytes) return smallest(lzma2, ppmd);
  const ppmdWins = ppmd.bytes.length * PPMD_HANDICAP < lzma2.bytes.length;
  return ppmdWins ? encodePpmd(bytes) : encodeLzma2Section(bytes, { contexts });
}
