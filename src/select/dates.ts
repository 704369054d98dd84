import { statSync } from 'node:fs';
import { NS_PER_SECOND } from '../base/entry.ts';
import { CrushError, toCrushError } from '../base/errors.ts';
import { diskPath } from '../base/names.ts';
import { workingFolder } from './disk.ts';
import type { SelectOptions } from './options.ts';
import { findFile } from './pathspec.ts';

export type DateSettings = Pick<SelectOptions, 'cwd' | 'dateOrder'>;

/** The first and last nanosecond of what a date names: a day, a minute, an instant. */
export interface Span {
  first: bigint;
  last: bigint;
}

type Day = [year: number, month: number, day: number];

const MONTHS = 'January February March April May June July August September October November December'.split(' ');
const MOST_YEARS_BACK = 83;

/** A date in a form of the 1994 manual or of ISO 8601; undefined if it is neither, or names no file. */
export function parseDate(text: string, settings: DateSettings): Span | undefined {
  if (text.startsWith('.')) return fileDate(text.slice(1), settings) ?? fileDate(text, settings);
  const day = relativeDay(text) ?? namedMonthDay(text) ?? slashedDay(text, settings.dateOrder);
  return day ? spanOf(day) : isoDate(text);
}

/** The value of GNU tar's `--mtime` and `--newer-mtime`: also `@seconds`, a file's path, or `2 days ago`. */
export function tarDate(text: string, settings: DateSettings): bigint {
  // Recipes for reproducible builds write "UTC 2020-01-02".
  const date = text.trim().replace(/^(?:UTC )?([\d-]{10})(?: UTC)?$/, (all, day) => (all === day ? all : `${day}T00Z`));
  const found = /^[./]/.test(text)
    ? fileDate(text, settings)?.first
    : (epochDate(date) ?? parseDate(date, settings)?.first ?? spokenDate(date) ?? mailDate(date));
  if (found !== undefined) return found;
  throw unreadableDate(text, '2024-02-21, "2024-02-21 18:30", @1708540200, "2 days ago" or ./file');
}

export function unreadableDate(text: string, examples: string): CrushError {
  const problem = /^[./]/.test(text) ? `there is no file to take the date "${text}" from` : `"${text}" is not a date`;
  return new CrushError('BAD_OPTION', problem, { hint: `write a date such as ${examples}` });
}

function nanoseconds(milliseconds: number): bigint {
  return BigInt(milliseconds) * 1_000_000n;
}

function fractionNs(digits = ''): bigint {
  return BigInt(digits.padEnd(9, '0').slice(0, 9));
}

function spanOf([year, month, day]: Day): Span {
  const midnight = (offset: number): bigint => nanoseconds(new Date(year, month - 1, day + offset).getTime());
  return { first: midnight(0), last: midnight(1) - 1n };
}

function daysIn(year: number, month: number): number {
  return new Date(Date.UTC(year, month, 0)).getUTCDate();
}

function valid([year, month, day]: Day): boolean {
  return year >= 1000 && month >= 1 && month <= 12 && day >= 1 && day <= daysIn(year, month);
}

function fullYear(digits: string): number {
  if (digits.length !== 2) return Number(digits);
  return Number(digits) + (Number(digits) < 80 ? 2000 : 1900);
}

function fileDate(name: string, settings: DateSettings): Span | undefined {
  const file = name === '' ? undefined : findFile(workingFolder(settings.cwd), name);
  if (file === undefined) return undefined;
  try {
    const { mtimeNs } = statSync(diskPath(file), { bigint: true });
    return { first: mtimeNs, last: mtimeNs };
  } catch (error) {
    throw toCrushError(error, `take the date from "${name}"`, name);
  }
}

/** `-3`, `m-2`, `y-1`. A month before 31 March is the last day of February. */
function relativeDay(text: string): Day | undefined {
  const [, unit, digits] = /^([my]?)-(\d{1,5})$/.exec(text.toLowerCase()) ?? [];
  if (digits === undefined) return undefined;
  const now = new Date();
  const [year, month, day] = [now.getFullYear(), now.getMonth() + 1, now.getDate()];
  if (unit === '') return [year, month, day - Number(digits)];
  const earlier = month - (unit === 'm' ? Number(digits) : 12 * Math.min(Number(digits), MOST_YEARS_BACK));
  return [year, earlier, Math.min(day, daysIn(year, earlier))];
}

/** `21feb94`, `21feb`, `21-Feb-1994`. */
function namedMonthDay(text: string): Day | undefined {
  const [, dayDigits, name, year] = /^(\d\d?)[- ]?([a-z]{3,})(?:[- ]?(\d\d|\d{4}))?$/.exec(text.toLowerCase()) ?? [];
  if (name === undefined) return undefined;
  const month = MONTHS.findIndex((full) => full.toLowerCase().startsWith(name)) + 1;
  const day: Day = [year ? fullYear(year) : new Date().getFullYear(), month, Number(dayDigits)];
  return valid(day) ? day : undefined;
}

function slashedDay(text: string, preferred: DateSettings['dateOrder']): Day | undefined {
  if (!/^\d{1,4}\/\d\d?\/\d{1,4}$/.test(text)) return undefined;
  const fields = text.split('/');
  const readAs = (order: string): Day => {
    const field = (letter: string): string => fields[order.indexOf(letter)] as string;
    return [fullYear(field('y')), Number(field('m')), Number(field('d'))];
  };
  if (preferred && valid(readAs(preferred))) return readAs(preferred);
  const orders = ['dmy', 'mdy', 'ymd'].filter((order) => valid(readAs(order)));
  const readings = [...new Set(orders.map(readAs).map(([y, m, d]) => `${d} ${MONTHS[m - 1]} ${y}`))];
  const [first] = orders.map(readAs);
  if (!first || readings.length === 1) return first;
  const iso = first.map((field) => String(field).padStart(2, '0')).join('-');
  throw new CrushError('BAD_OPTION', `cannot tell which date "${text}" is: ${readings.join(' or ')}`, {
    hint: `write it like ${iso}, or pass --date-order ${orders.join('|')}`,
  });
}

const ISO_TIME = /^([01]?\d|2[0-3])(?::?([0-5]\d)(?::?([0-5]\d)(?:[.,](\d+))?)?)? ?(Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?$/i;

function isoDate(text: string): Span | undefined {
  const date = /^(\d{4})-(\d\d?)-(\d\d?)(?:[T ](.+))?$/i.exec(text) ?? /^(\d{4})(\d\d)(\d\d)(?:T(.+))?$/i.exec(text);
  const day = date?.slice(1, 4).map(Number) as Day | undefined;
  if (!date || !day || !valid(day)) return undefined;
  if (date[4] === undefined) return spanOf(day);
  const [, hour, minute, second, fraction, zone] = ISO_TIME.exec(date[4]) ?? [];
  if (hour === undefined) return undefined;
  const clock = [day[0], day[1] - 1, day[2], Number(hour), Number(minute ?? 0), Number(second ?? 0)] as const;
  const milliseconds = zone ? Date.UTC(...clock) - zoneMinutes(zone) * 60_000 : new Date(...clock).getTime();
  const first = nanoseconds(milliseconds) + fractionNs(fraction);
  const length = fraction ? 1n : NS_PER_SECOND * (second ? 1n : minute ? 60n : 3600n);
  return { first, last: first + length - 1n };
}

function zoneMinutes(zone: string): number {
  const [, sign, hours = 0, minutes = 0] = /^([-+])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function epochDate(text: string): bigint | undefined {
  const [, minus, seconds, fraction] = /^@(-?)(\d{1,12})(?:\.(\d+))?$/.exec(text) ?? [];
  if (seconds === undefined) return undefined;
  return (BigInt(seconds) * NS_PER_SECOND + fractionNs(fraction)) * (minus ? -1n : 1n);
}

const UNIT_SECONDS: Record<string, number> = { sec: 1, second: 1, min: 60, minute: 60, hour: 3600 };
const UNIT_DAYS: Record<string, number> = { day: 1, week: 7, fortnight: 14 };
const UNIT_MONTHS: Record<string, number> = { month: 1, year: 12 };
const IDIOMS: Record<string, string> = { now: '0 days', today: '0 days', yesterday: '-1 day', tomorrow: '1 day' };

/** `yesterday`, `2 days ago`, `last week`, `-3 hours`: counted from this moment, as GNU date does. */
function spokenDate(text: string): bigint | undefined {
  const words = String(IDIOMS[text.toLowerCase()] ?? text.toLowerCase()).replace(/^last /, '-1 ');
  const [, digits, unit = '', ago] = /^([-+]?\d{1,5}) *([a-z]+?)s?( ago)?$/.exec(words) ?? [];
  if (![UNIT_SECONDS, UNIT_DAYS, UNIT_MONTHS].some((units) => Object.hasOwn(units, unit))) return undefined;
  const count = Number(digits) * (ago ? -1 : 1);
  const date = new Date();
  date.setMonth(date.getMonth() + count * (UNIT_MONTHS[unit] ?? 0), date.getDate() + count * (UNIT_DAYS[unit] ?? 0));
  return nanoseconds(date.getTime() + 1000 * count * (UNIT_SECONDS[unit] ?? 0));
}

/** As `date` and mail headers print it. Date.parse accepts almost anything, so the shape is checked first. */
function mailDate(text: string): bigint | undefined {
  const [, before, name = '', after] = /^(?:[a-z]{3},? +)?(?:(\d\d?) )?([a-z]{3})[a-z]* +(\d\d?\b)?/i.exec(text) ?? [];
  const month = MONTHS.findIndex((full) => full.slice(0, 3).toLowerCase() === name.toLowerCase()) + 1;
  const day: Day = [Number(/ (\d{4})\b/.exec(text)?.[1]), month, Number(before ?? after)];
  const milliseconds = Date.parse(text);
  return valid(day) && !Number.isNaN(milliseconds) ? nanoseconds(milliseconds) : undefined;
}
