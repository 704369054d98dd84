import { posix } from 'node:path';
import { crc32 } from '../../base/crc32.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { byPath } from '../../base/names.ts';
import { sum } from '../../base/sum.ts';

/** What a file costs besides its content, so that a million empty files are not taken for a small job. */
const BYTES_PER_FILE = 1024;

export function weightOf(entries: readonly SourceEntry[]): number {
  return sum(entries, ({ size }) => size + BYTES_PER_FILE);
}

/**
 * All the entries if they weigh no more than `most`, and otherwise files up to that weight. Files of one name stay
 * together: they are the copies and versions that the saving comes from.
 */
export function sampleOf(entries: SourceEntry[], most: number): SourceEntry[] {
  if (weightOf(entries) <= most) return entries;
  const shuffled = entries
    .filter(({ type }) => type === 'file')
    .map((entry) => ({ entry, rank: crc32(Buffer.from(posix.basename(entry.path))) }))
    .sort((a, b) => a.rank - b.rank);
  const sample: SourceEntry[] = [];
  let room = most;
  for (const { entry } of shuffled) {
    const weight = weightOf([entry]);
    if (weight > room) continue;
    sample.push(entry);
    room -= weight;
  }
  return sample.sort(byPath);
}
