import { type FileType, SAVING_STEPS, type Savings, type Timing } from '../../base/analysis.ts';
import { CrushError } from '../../base/errors.ts';
import { isPackResult, makeRow, type ReportRow, type SurveyFacts, totalsOf } from '../rows.ts';

const VERSION = 1;

export function jsonReport(rows: readonly ReportRow[]): string {
  return `${JSON.stringify({ version: VERSION, rows, totals: totalsOf(rows) }, null, 2)}\n`;
}

/** Returns the value if it has the right form. `where` names it in the complaint. */
type Check<T> = (value: unknown, where: string) => T;

class Misfit extends Error {}

function check<T>(expected: string, test: (value: unknown) => boolean): Check<T> {
  return (value, where) => {
    if (test(value)) return value as T;
    throw new Misfit(`${where} is ${value === undefined ? 'missing' : `not ${expected}`}`);
  };
}

const isAmount = (value: unknown): boolean => typeof value === 'number' && value >= 0 && value < 2 ** 53;
const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;
const text = check<string>('text', (value) => typeof value === 'string');
const flag = check<boolean>('true or false', (value) => typeof value === 'boolean');
const seconds = check<number>('a time in seconds', isAmount);
const change = check<number>('a whole number', Number.isSafeInteger);
const count = check<number>('a whole number from 0 up', (value) => isAmount(value) && Number.isInteger(value));

function oneOf<const T extends string>(...words: T[]): Check<T> {
  return check(`one of ${words.join(', ')}`, (value) => words.includes(value as T));
}

function or<T, const D>(absent: D, present: Check<T>): Check<T | D> {
  return (value, where) => (value === undefined || value === null ? absent : present(value, where));
}

function listOf<T>(item: Check<T>): Check<T[]> {
  const list = check<unknown[]>('a list', Array.isArray);
  return (value, where) => list(value, where).map((each, at) => item(each, `${where}[${at}]`));
}

/** Fields that it does not know are dropped. */
function record<T>(fields: { [K in keyof T]-?: Check<T[K]> }): Check<T> {
  const object = check<Record<string, unknown>>('an object', isObject);
  return (value, where) => {
    const given = object(value, where);
    const checks = Object.entries<Check<unknown>>(fields);
    return Object.fromEntries(checks.map(([name, field]) => [name, field(given[name], `${where}.${name}`)])) as T;
  };
}

const size = or(null, count);
const timing = or(null, record<Timing>({ packSeconds: seconds, unpackSeconds: seconds }));
const steps = Object.fromEntries(SAVING_STEPS.map((step) => [step, change])) as Record<
  (typeof SAVING_STEPS)[number],
  Check<number>
>;
const fileType = record<FileType>({
  type: text,
  files: count,
  originalBytes: count,
  plainBytes: size,
  solidBytes: size,
  estimated: flag,
});
const row = record<Omit<ReportRow, 'gainPercent'>>({
  archive: text,
  archiver: or(null, text),
  engine: or(null, oneOf('builtin', 'program')),
  files: size,
  originalBytes: size,
  plainBytes: size,
  solidBytes: size,
  archiveBytes: size,
  seconds: or(null, seconds),
  kept: or(null, oneOf('solid', 'plain', 'existing')),
  failed: or(false, flag),
  note: or(null, text),
  oldBytes: or(undefined, count),
  survey: or(undefined, record<SurveyFacts>({ label: text, command: text, plain: timing, solid: timing })),
  savings: or(undefined, record<Savings>({ plainBytes: count, ...steps, estimated: flag })),
  types: or(undefined, listOf(fileType)),
});

/** The rows of a JSON report, or of what `--json` printed for a run, a batch or a survey. */
export function parseReport(json: string, file: string): ReportRow[] {
  try {
    return rowsIn(JSON.parse(json), file).map((facts) => makeRow(facts.archive, facts));
  } catch (error) {
    if (!(error instanceof Misfit || error instanceof SyntaxError)) throw error;
    const why = error instanceof Misfit ? error.message : 'it is not JSON, or is cut off';
    throw new CrushError('BAD_OPTION', `"${file}" is not a crush report: ${why}`, {
      hint: 'merge files that were written by --report NAME.json',
      path: file,
    });
  }
}

function rowsIn(document: unknown, file: string): ReturnType<typeof row>[] {
  if (!isObject(document)) throw new Misfit('it has no rows');
  if ('version' in document && typeof document.version === 'number' && document.version > VERSION) {
    throw new CrushError('NEWER_FORMAT', `"${file}" was written by a newer crush`, {
      hint: 'update crush-archiver',
      path: file,
    });
  }
  if ('rows' in document) return listOf(row)(document.rows, 'rows');
  if (isPackResult(document)) return [row(document, 'result')];
  throw new Misfit('it has no rows');
}
