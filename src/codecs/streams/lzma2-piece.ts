import { KiB } from '../../base/limits.ts';
import type { Effort } from '../../base/run.ts';
import { chooseContexts, chooseFilter, dictionaryBitsFor, type Lzma2Settings, X86_FILTER } from '../seven-zip/lzma2.ts';
import { TUNING } from './tuning.ts';

/** Below this, trying settings takes longer than compressing. */
const WORTH_PROBING = 64 * KiB;

/** For a piece of an xz or 7z file. Its only filter is that for x86, since older readers lack the others that pay. */
export async function settingsFor(bytes: Buffer, effort: Effort, mayFilter: boolean): Promise<Lzma2Settings> {
  const probes = effort !== 'fast' && bytes.length >= WORTH_PROBING;
  return {
    effort,
    dictionaryBits: dictionaryBitsFor(bytes.length, TUNING.lzma2[effort].window),
    contexts: probes ? await chooseContexts(bytes) : undefined,
    filter: probes && mayFilter ? await chooseFilter(bytes, [X86_FILTER]) : undefined,
  };
}
