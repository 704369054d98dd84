import type { SourceEntry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import { type Run, throwIfAborted } from '../base/run.ts';
import { dateRangeTest } from './date-ranges.ts';
import { tarDate } from './dates.ts';
import { isInside } from './naming.ts';
import type { SelectOptions } from './options.ts';

// Each of these takes entries in path order and leaves some out.

/** `-:` and `--newer-mtime`. The dates are read at once, so that a bad one fails before the walk. */
export function dateFilter(options: SelectOptions): (entries: SourceEntry[]) => SourceEntry[] {
  const inRange = options.dateRanges?.length ? dateRangeTest(options.dateRanges, options) : undefined;
  const earliest = options.newerMtime === undefined ? undefined : tarDate(options.newerMtime, options);
  return (all) => {
    // tar keeps every folder.
    const entries =
      earliest === undefined ? all : all.filter(({ type, stamp }) => type === 'folder' || stamp.mtimeNs >= earliest);
    return inRange ? keepLeaves(entries, ({ stamp }) => inRange(stamp.mtimeNs)) : entries;
  };
}

/** `-Q` */
export async function askAboutEach(
  entries: SourceEntry[],
  query: NonNullable<SelectOptions['query']>,
  run: Pick<Run, 'signal'>,
): Promise<SourceEntry[]> {
  const refused = new Set<SourceEntry>();
  let rest: 'none' | undefined;
  for (const entry of entries) {
    throwIfAborted(run.signal);
    const answer = rest ?? (entry.type === 'folder' ? 'yes' : await query(entry));
    if (answer === 'quit') throw new CrushError('ABORTED', 'stopped at your request');
    if (answer === 'all') break;
    if (answer === 'none') rest = answer;
    if (answer !== 'yes') refused.add(entry);
  }
  return keepLeaves(entries, (entry) => !refused.has(entry));
}

/** Tests files and empty folders. Other folders stay if they still hold something; none does if every file is gone. */
function keepLeaves(entries: SourceEntry[], keep: (entry: SourceEntry) => boolean): SourceEntry[] {
  const kept: SourceEntry[] = [];
  const holds = (folder: SourceEntry, next: SourceEntry | undefined): boolean =>
    folder.type === 'folder' && next !== undefined && isInside(next.path, folder.path);
  for (let at = entries.length - 1; at >= 0; at--) {
    const entry = entries[at]!;
    if (holds(entry, entries[at + 1]) ? holds(entry, kept.at(-1)) : keep(entry)) kept.push(entry);
  }
  const isFile = ({ type }: SourceEntry): boolean => type !== 'folder';
  return kept.some(isFile) || !entries.some(isFile) ? kept.reverse() : [];
}
