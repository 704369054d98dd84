import type { Analysis, Timing } from '../base/analysis.ts';
import type { Conversion } from '../base/conversion.ts';
import type { PackResult } from '../base/pack-result.ts';
import { sum } from '../base/sum.ts';

/** One line of a report. Null stands for what was not made or not measured. */
export interface ReportRow extends Analysis {
  /** In a survey, what was surveyed. */
  archive: string;
  archiver: string | null;
  engine: PackResult['engine'] | null;
  files: number | null;
  originalBytes: number | null;
  plainBytes: number | null;
  solidBytes: number | null;
  /** What is on the disk now; in a survey, what would be. */
  archiveBytes: number | null;
  gainPercent: number | null;
  seconds: number | null;
  kept: PackResult['kept'] | null;
  failed: boolean;
  note: string | null;
  /** In a conversion: the old archive. */
  oldBytes?: number | undefined;
  survey?: SurveyFacts | undefined;
}

export interface SurveyFacts {
  /** The archiver, with its effort if that is not the usual one. */
  label: string;
  command: string;
  plain: Timing | null;
  solid: Timing | null;
}

export function makeRow(archive: string, facts: Partial<ReportRow>): ReportRow {
  const row: ReportRow = {
    archive,
    archiver: null,
    engine: null,
    files: null,
    originalBytes: null,
    plainBytes: null,
    solidBytes: null,
    archiveBytes: null,
    gainPercent: null,
    seconds: null,
    kept: null,
    failed: false,
    note: null,
    ...facts,
  };
  const seconds = row.seconds === null ? null : Math.round(row.seconds * 1000) / 1000;
  return { ...row, seconds, gainPercent: gainOver([row]) };
}

export function packRow(result: PackResult, more: Partial<ReportRow> = {}): ReportRow {
  const { archiver, engine, files, originalBytes, plainBytes, solidBytes, archiveBytes, seconds, kept } = result;
  const note = result.plainLoses ? `plain would lose ${result.plainLoses}` : null;
  const facts = { archiver, engine, files, originalBytes, plainBytes, solidBytes, archiveBytes, seconds, kept, note };
  return makeRow(result.archive, { ...facts, ...more });
}

function conversionRow({ source, outcome, reason, oldBytes, result }: Conversion): ReportRow {
  const renamed = outcome === 'converted' && result && result.archive !== source;
  const note = renamed ? `converted from ${source}` : outcome.replace('-', ' ') + (reason ? `: ${reason}` : '');
  const facts = { oldBytes, note: note === 'converted' ? null : note, failed: outcome === 'failed' };
  const left = { ...facts, kept: 'existing', archiveBytes: oldBytes } as const;
  if (!result) return makeRow(source, left);
  return packRow(result, outcome === 'converted' ? facts : { ...left, archive: source });
}

export function isPackResult(outcome: object): outcome is PackResult {
  return 'archive' in outcome && 'kept' in outcome && 'archiveBytes' in outcome;
}

/** The rows in whatever a mode has returned; undefined if it makes no archives. */
export function rowsOf(outcome: object): ReportRow[] | undefined {
  if ('rows' in outcome) return outcome.rows as ReportRow[];
  if ('conversions' in outcome) return (outcome.conversions as Conversion[]).map(conversionRow);
  return isPackResult(outcome) ? [packRow(outcome)] : undefined;
}

export interface Comparison {
  before: number;
  after: number;
}

/** Plain against solid; in a conversion, the old archive against the new. */
export function comparisonOf({
  oldBytes,
  originalBytes,
  plainBytes,
  solidBytes,
  kept,
}: ReportRow): Comparison | undefined {
  const before = oldBytes ?? plainBytes;
  // Under --plain the old archive is the solid one.
  const newIsPlain = oldBytes !== undefined && (kept === 'plain' || solidBytes === oldBytes);
  const after = newIsPlain ? (plainBytes ?? solidBytes) : solidBytes;
  return before && after && originalBytes !== 0 ? { before, after } : undefined;
}

function gainOver(rows: readonly ReportRow[]): number | null {
  const compared = rows.flatMap((row) => comparisonOf(row) ?? []);
  if (compared.length === 0) return null;
  const share = 1 - sum(compared, ({ after }) => after) / sum(compared, ({ before }) => before);
  return Math.round(share * 10000) / 100;
}

export type Totals = Pick<
  ReportRow,
  'files' | 'originalBytes' | 'plainBytes' | 'solidBytes' | 'archiveBytes' | 'gainPercent' | 'seconds'
> & { archives: number; failed: number };

/** The rows of a survey are ways to pack the same files, and are left out. The gain is over the rows that have one. */
export function totalsOf(all: readonly ReportRow[]): Totals {
  const rows = all.filter((row) => !row.survey);
  const total = (key: Exclude<keyof Totals, 'archives' | 'failed'>): number | null =>
    rows.some((row) => row[key] !== null) ? Math.round(sum(rows, (row) => row[key] ?? 0) * 1000) / 1000 : null;
  const failed = sum(rows, (row) => Number(row.failed));
  return {
    archives: rows.length - failed,
    failed,
    files: total('files'),
    originalBytes: total('originalBytes'),
    plainBytes: total('plainBytes'),
    solidBytes: total('solidBytes'),
    archiveBytes: total('archiveBytes'),
    gainPercent: gainOver(rows),
    seconds: total('seconds'),
  };
}
