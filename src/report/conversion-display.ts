import type { Conversion, ConvertResult } from '../base/conversion.ts';
import { sum } from '../base/sum.ts';
import type { Style } from './style.ts';
import { type Column, table } from './table.ts';
import { printable, wrap } from './text.ts';
import { counted, formatPercent, formatSize } from './units.ts';

const COLUMNS: readonly Column[] = [
  { title: 'Archive' },
  { title: 'Before', right: true },
  { title: 'After', right: true },
  { title: 'Saved', right: true, optional: true },
  { title: 'Result', wraps: true },
];

/** All that is shown at the end of `--convert`. */
export function conversionDisplay({ conversions }: ConvertResult, style: Style): string[] {
  return [...table(COLUMNS, conversions.map(row), style), ...wrap(total(conversions), style.width)];
}

function row(conversion: Conversion): string[] {
  const { source, oldBytes, result } = conversion;
  const after = result
    ? [formatSize(result.archiveBytes), formatPercent(oldBytes - result.archiveBytes, oldBytes)]
    : ['', ''];
  return [printable(source), formatSize(oldBytes), ...after, printable(verdict(conversion))];
}

function verdict({ source, outcome, reason, result }: Conversion): string {
  if (reason !== undefined) return `${outcome === 'not-smaller' ? 'left' : outcome}: ${reason}`;
  const renamed = result && !source.startsWith(result.archive) ? ` to ${result.archive}` : '';
  return (outcome === 'converted' ? outcome : 'would be converted') + renamed;
}

function total(conversions: Conversion[]): string {
  const done = conversions.filter(({ reason }) => reason === undefined);
  if (done.length === 0) return 'Nothing was converted.';
  const verb = done[0]?.outcome === 'converted' ? 'Converted' : 'Would convert';
  const before = formatSize(sum(done, ({ oldBytes }) => oldBytes));
  const after = formatSize(sum(done, ({ result }) => result?.archiveBytes ?? 0));
  return `${verb} ${done.length} of ${counted(conversions.length, 'archive')}, from ${before} to ${after}.`;
}
