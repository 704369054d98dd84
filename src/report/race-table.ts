import type { Contender } from '../base/pack-result.ts';
import { drawBar } from './bars.ts';
import type { Style } from './style.ts';
import { type Column, table } from './table.ts';
import { printable, wrap } from './text.ts';
import { formatCount, formatDuration } from './units.ts';

const COLUMNS: Column[] = [
  { title: 'Archiver' },
  { title: 'Plain', right: true },
  { title: 'Crushed', right: true },
  { title: 'Time', right: true, optional: true },
  { title: 'Engine', optional: true },
  { title: '', optional: true },
];
/** What the columns before the bar take at most, for archives under a gigabyte. */
const FIGURES_WIDTH = 56;

function smaller({ solidBytes, plainBytes }: Contender): number {
  return Math.min(solidBytes ?? Number.POSITIVE_INFINITY, plainBytes ?? Number.POSITIVE_INFINITY);
}

/** The archivers of `--best` side by side, the smallest first; then why any dropped out. */
export function raceTable(race: readonly Contender[], winner: string, style: Style): string[] {
  const finishers = race.filter((contender) => Number.isFinite(smaller(contender)));
  finishers.sort((a, b) => smaller(a) - smaller(b));
  const most = Math.max(1, ...finishers.map(smaller));
  const barColumns = Math.min(Math.max(style.width - FIGURES_WIDTH, 8), 40);
  const size = (bytes: number | null): string => (bytes === null ? '-' : formatCount(bytes));
  const rows = finishers.map((contender) => [
    printable(contender.archiver),
    size(contender.plainBytes),
    size(contender.solidBytes),
    formatDuration(contender.seconds),
    contender.engine === 'builtin' ? 'built in' : 'program',
    (contender.archiver === winner ? style.accent : style.faint)(drawBar(smaller(contender) / most, barColumns)),
  ]);
  const failures = race
    .filter((contender) => contender.failure)
    .flatMap(({ archiver, failure }) => wrap(printable(`${archiver}: ${failure}`), style.width));
  return [...table(COLUMNS, rows, style), ...failures];
}
