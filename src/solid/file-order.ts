import type { SourceEntry } from '../base/entry.ts';
import type { Run } from '../base/run.ts';
import { CONTENT_KINDS } from '../codecs/content-kind.ts';
import { nameOrder, similarityOrder } from './order.ts';
import { hasContent } from './plan/plan.ts';
import { scanFiles } from './plan/scan.ts';
import type { Tuning } from './settings.ts';

/** The features of all files together, so that memory does not grow with the files' sizes. */
const FEATURE_BUDGET = 2 ** 22;

/** The regular files, with similar ones side by side: all that can be done for tar and the 1994 stream. */
export async function orderFiles(
  entries: SourceEntry[],
  tuning: Tuning,
  scanned: (bytes: number) => void,
  run: Run,
): Promise<SourceEntry[]> {
  const files = entries.filter(({ type }) => type === 'file');
  if (tuning.order === 'path') return files;
  if (tuning.order === 'name') return nameOrder(files.map(({ path }) => path)).map((at) => files[at] as SourceEntry);
  const features = Math.max(16, Math.min(512, Math.floor(FEATURE_BUDGET / files.length)));
  const request = { wholeBytes: 0, wrappedBytes: 0, featureBits: tuning.featureBits, features };
  const scans = await scanFiles(files.filter(hasContent), request, { unreadable: () => {}, scanned }, run);
  const ordered = new Set(
    CONTENT_KINDS.flatMap((kind) => {
      const ofKind = scans.filter((scan) => scan.kind === kind);
      return similarityOrder(
        ofKind.map(({ sketch }) => sketch),
        tuning,
      ).map((at) => ofKind[at]!.entry);
    }),
  );
  return [...files.filter((file) => !ordered.has(file)), ...ordered];
}
