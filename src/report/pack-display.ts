import type { PackResult } from '../base/pack-result.ts';
import { type Bar, barGraph } from './bars.ts';
import { raceTable } from './race-table.ts';
import { stageTable } from './stage-table.ts';
import type { Style } from './style.ts';
import { printable, wrap } from './text.ts';
import { counted, formatDuration, formatPercent, formatSize } from './units.ts';

export type Display = 'graph' | 'table' | 'graph-with-files';

/** All that is shown at the end of a crush run. */
export function packDisplay(result: PackResult, display: Display, style: Style): string[] {
  const sizes = display === 'table' ? stageTable(result, style) : barGraph(sizeBars(result, display), style);
  return [
    ...(result.race ? [...raceTable(result.race, result.archiver, style), ''] : []),
    ...wrap(headline(result, style), style.width),
    ...sizes,
    ...remarks(result).flatMap((remark) => wrap(remark, style.width)),
  ];
}

function headline(result: PackResult, style: Style): string {
  const name = result.archive === '-' ? 'standard output' : printable(result.archive);
  const engine = result.engine === 'builtin' ? 'built-in' : 'the installed';
  const content = `${counted(result.files, 'file')}, ${formatSize(result.originalBytes)}`;
  const how = result.archiver === 'none' ? 'not compressed,' : `by ${engine} ${printable(result.archiver)}`;
  return `${style.strong(name)}: ${content}, ${how} in ${formatDuration(result.seconds)}`;
}

function sizeBars(result: PackResult, display: Display): Bar[] {
  const { search, plainBytes, kept } = result;
  const bars: Bar[] = [];
  if (display === 'graph-with-files' || (plainBytes === null && !search)) {
    bars.push({ label: 'Files', bytes: result.originalBytes });
  }
  if (kept === 'existing') bars.push({ label: 'Existing', bytes: result.archiveBytes, kept: true });
  else if (plainBytes !== null) bars.push({ label: plainLabel(result), bytes: plainBytes, kept: kept === 'plain' });
  if (search) bars.push({ label: 'First try', bytes: search.firstBytes });
  bars.push({ label: search ? 'Best try' : 'Crushed', bytes: result.solidBytes, kept: kept === 'solid' });
  return bars;
}

function plainLabel({ archiver, stream }: PackResult): string {
  if (archiver === 'none' && stream === 'tar') return 'Plain tar';
  return `Plain ${archiver === 'cru' || archiver === 'none' ? 'zip' : printable(archiver)}`;
}

function remarks(result: PackResult): string[] {
  const { search } = result;
  return [
    verdict(result),
    ...(search
      ? [
          `The best of ${counted(search.tries, 'try', 'tries')} is ${versus(result.solidBytes, search.firstBytes)} the first.`,
        ]
      : []),
    ...aftermath(result),
  ];
}

/** What was done once the archive had been read back. */
export function aftermath({ volumes, copy, deleted }: Pick<PackResult, 'volumes' | 'copy' | 'deleted'>): string[] {
  const ends = [...new Set([volumes?.[0], volumes?.at(-1)])].map((name) => printable(name ?? ''));
  return [
    ...(volumes ? [`It is in ${counted(volumes.length, 'volume')}: ${ends.join(' to ')}.`] : []),
    ...(copy === undefined ? [] : [`A verified copy is at ${printable(copy)}.`]),
    ...(deleted === undefined ? [] : [`Deleted ${counted(deleted, 'original')}.`]),
  ];
}

function verdict({ kept, solidBytes, plainBytes, archiveBytes, originalBytes, plainLoses }: PackResult): string {
  if (kept === 'existing') {
    return `Crushed is ${versus(solidBytes, archiveBytes)} the existing archive, which is left as it is.`;
  }
  if (kept === 'plain') {
    const why = solidBytes < archiveBytes ? ', as -t asks for more' : '';
    return `Crushed is ${versus(solidBytes, archiveBytes)} the plain archive, which is kept${why}.`;
  }
  if (plainBytes === null) return `Crushed is ${versus(solidBytes, originalBytes)} the files.`;
  const reason = plainLoses && plainBytes <= solidBytes ? `, which would lose ${printable(plainLoses)}` : '';
  return `Crushed is ${versus(solidBytes, plainBytes)} the plain archive${reason}.`;
}

/** Completes "it is ... that". */
function versus(bytes: number, other: number): string {
  if (bytes === other) return 'the same size as';
  const difference = Math.abs(bytes - other);
  const share = difference / other;
  const amount = share >= 0.001 && share < 0.999 ? formatPercent(difference, other) : formatSize(difference);
  return `${amount} ${bytes < other ? 'smaller' : 'larger'} than`;
}
