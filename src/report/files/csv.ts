import type { ReportRow } from '../rows.ts';
import { printable } from '../text.ts';

type Value = string | number | boolean | null | undefined;

const FIELDS = [
  ...['archive', 'archiver', 'engine', 'files', 'originalBytes', 'plainBytes', 'solidBytes', 'archiveBytes'],
  ...['gainPercent', 'seconds', 'kept', 'failed', 'note', 'oldBytes'],
] as const;

/** Always the same columns, so that the files of several runs can be joined. */
const COLUMNS: [string, (row: ReportRow) => Value][] = [
  ...FIELDS.map((field): [string, (row: ReportRow) => Value] => [field, (row) => row[field]]),
  ['plainPackSeconds', (row) => row.survey?.plain?.packSeconds],
  ['plainUnpackSeconds', (row) => row.survey?.plain?.unpackSeconds],
  ['solidPackSeconds', (row) => row.survey?.solid?.packSeconds],
  ['solidUnpackSeconds', (row) => row.survey?.solid?.unpackSeconds],
  ['command', (row) => row.survey?.command],
];

/** RFC 4180, with no line of totals to get in the way of sums. */
export function csvReport(rows: readonly ReportRow[]): string {
  const lines = [COLUMNS.map(([name]) => name), ...rows.map((row) => COLUMNS.map(([, value]) => field(value(row))))];
  const text = lines.map((line) => `${line.join(',')}\r\n`).join('');
  // Without the mark Excel takes UTF-8 for the local code page.
  return /[^\0-\x7f]/.test(text) ? `\ufeff${text}` : text;
}

/** Where the list separator is a semicolon, Excel starts a new cell at one even inside these quotes. */
const FORMULA_START = /(?<=^|;)(?=[\s"]*[=+\-@＝＋－＠])/g;

function field(value: Value): string {
  if (typeof value !== 'string') return String(value ?? '');
  const text = printable(value).replace(FORMULA_START, "'");
  return /[",;]|^\s|\s$/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}
