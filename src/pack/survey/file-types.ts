import { posix } from 'node:path';
import { type FileType, OTHER_TYPES } from '../../base/analysis.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { sum } from '../../base/sum.ts';
import { sampleOf, weightOf } from './sample.ts';
import type { Scales } from './scales.ts';

const MOST_TYPES = 8;

const bytesOf = (files: readonly SourceEntry[]): number => sum(files, ({ size }) => size);

/** The largest types and the rest. With `scales` each is packed by itself, `most` bytes of them all together. */
export async function measureTypes(entries: SourceEntry[], most: number, scales?: Scales): Promise<FileType[]> {
  const fits = weightOf(entries) <= most;
  const groups = groupByType(entries);
  const share = most / Math.max(groups.length, 2);
  const types: FileType[] = [];
  for (const [type, all] of groups) {
    const files = all.filter((entry) => entry.type === 'file');
    const sample = fits ? files : sampleOf(files, share);
    const originalBytes = bytesOf(files);
    const scale = originalBytes / bytesOf(sample);
    // The small files of a type say little about its large ones.
    const weighs = scales && Number.isFinite(scale) && (sample === files || weightOf(sample) > share / 2);
    types.push({
      type,
      files: all.length,
      originalBytes,
      plainBytes: weighs ? Math.round((await scales.plain(sample)) * scale) : null,
      solidBytes: weighs ? Math.round((await scales.solid(sample)) * scale) : null,
      estimated: Boolean(weighs) && sample !== files,
    });
  }
  return types;
}

function groupByType(entries: SourceEntry[]): [string, SourceEntry[]][] {
  const groups = new Map<string, SourceEntry[]>();
  for (const entry of entries.filter(({ type }) => type === 'file' || type === 'hardlink')) {
    const type = posix.extname(entry.path).toLowerCase() || '(none)';
    if (!groups.get(type)?.push(entry)) groups.set(type, [entry]);
  }
  const largest = [...groups].sort(([, a], [, b]) => bytesOf(b) - bytesOf(a));
  if (largest.length <= MOST_TYPES) return largest;
  const rest = new Set(largest.splice(MOST_TYPES - 1).flatMap(([, files]) => files));
  return [...largest, [OTHER_TYPES, entries.filter((entry) => rest.has(entry))]];
}
