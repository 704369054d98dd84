import type { Timing } from '../base/analysis.ts';
import type { Survey } from './advice.ts';
import { makeRow, type ReportRow, totalsOf } from './rows.ts';
import type { Column } from './table.ts';
import { printable } from './text.ts';
import { formatCount, formatDuration, formatSize } from './units.ts';

/** A table for people, before it becomes terminal lines, Markdown or HTML. Its cells are `printable`. */
export interface Cells {
  columns: Column[];
  rows: string[][];
  total?: string[] | undefined;
  /** What rows have to say, such as why one failed. */
  notes: { about: string; text: string; failed: boolean }[];
}

type RowColumn = Column & { cell(row: ReportRow): string };

const count = (value: number | null | undefined): string => (typeof value === 'number' ? formatCount(value) : '-');
const figure = (title: string, cell: RowColumn['cell'], optional = false): RowColumn => ({
  title,
  right: true,
  optional,
  cell,
});

function formatGain(percent: number | null): string {
  return percent === null ? '-' : `${percent.toFixed(1)}%`;
}

/** Finer than `formatDuration`, since these are compared with one another. */
export function formatSeconds(seconds: number | null | undefined): string {
  if (typeof seconds !== 'number') return '-';
  return seconds < 0.995 ? `${seconds.toFixed(2)} s` : formatDuration(seconds);
}

const ENGINE: RowColumn = { title: 'Engine', optional: true, cell: (row) => row.engine?.replace('tin', 't in') ?? '' };
const PLAIN = figure('Plain', (row) => count(row.plainBytes));
const SOLID = figure('Solid', (row) => count(row.solidBytes));
const GAIN = figure('Gain', (row) => formatGain(row.gainPercent));

export function archiveCells(rows: readonly ReportRow[]): Cells {
  const converted = rows.some((row) => row.oldBytes !== undefined);
  const columns: RowColumn[] = [
    { title: 'Archive', wraps: true, cell: (row) => row.archive },
    { title: 'Archiver', optional: true, cell: (row) => row.archiver ?? '' },
    ENGINE,
    figure('Files', (row) => count(row.files)),
    figure('Original', (row) => count(row.originalBytes)),
    ...(converted ? [figure('Old archive', (row) => count(row.oldBytes))] : []),
    PLAIN,
    SOLID,
    GAIN,
    figure('Time', (row) => formatSeconds(row.seconds)),
    { title: 'Kept', cell: (row) => (row.failed ? 'failed' : (row.kept ?? '')) },
  ];
  const { failed, ...totals } = totalsOf(rows);
  const oldBytes = rows.reduce((bytes, row) => bytes + (row.oldBytes ?? 0), 0);
  const total = rows.length > 1 ? cellsOf({ ...makeRow('Total', {}), ...totals, oldBytes }, columns) : undefined;
  return { ...tabulate(rows, columns, (row) => row.archive), total };
}

export function surveyCells({ rows }: Survey): Cells {
  const label = (row: ReportRow): string => row.survey?.label ?? '';
  const time = (title: string, form: 'plain' | 'solid', key: keyof Timing): RowColumn =>
    figure(title, (row) => formatSeconds(row.survey?.[form]?.[key]));
  const times = (form: 'plain' | 'solid'): RowColumn[] => [
    time('Pack', form, 'packSeconds'),
    time('Unpack', form, 'unpackSeconds'),
  ];
  const columns = [{ title: 'Archiver', cell: label }, ENGINE, PLAIN, ...times('plain'), SOLID, ...times('solid')];
  return tabulate(rows, [...columns, { ...GAIN, optional: true }], label);
}

function tabulate(rows: readonly ReportRow[], columns: RowColumn[], about: RowColumn['cell']): Cells {
  return {
    columns,
    rows: rows.map((row) => cellsOf(row, columns)),
    notes: rows.flatMap((row) =>
      row.note ? [{ about: printable(about(row)), text: printable(row.note), failed: row.failed }] : [],
    ),
  };
}

function cellsOf(row: ReportRow, columns: RowColumn[]): string[] {
  return columns.map((column) => printable(column.cell(row)));
}

export interface Recommendation {
  title: string;
  figures: string;
  command: string;
}

export function recommendations({ advice }: Survey): Recommendation[] {
  if (!advice) return [];
  const { smallest, modest } = advice;
  const describe = (title: string, { archiveBytes, seconds, survey }: typeof smallest): Recommendation => ({
    title,
    figures: `${formatSize(archiveBytes)} in ${formatSeconds(seconds)}`,
    command: printable(survey.command),
  });
  return [describe('Smallest', smallest), describe('Best at a modest time', modest)];
}
