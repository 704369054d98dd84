import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { dateRangeTest } from '../../src/select/date-ranges.ts';
import { tarDate } from '../../src/select/dates.ts';
import { choose, pathsOf, treeOf } from './support.ts';

beforeAll(() => {
  vi.stubEnv('TZ', 'America/New_York');
  vi.useFakeTimers({ now: new Date('2024-03-31T15:00'), toFake: ['Date'] });
});
afterAll(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

const at = (local) => BigInt(new Date(local.includes('T') ? local : `${local}T00:00`).getTime()) * 1_000_000n;

it.each([
  [':21/2/94', '1994-02-21'],
  [':2/21/94', '1994-02-21'],
  [':94/2/21', '1994-02-21'],
  [':2024/2/1', '2024-02-01'],
  [':3/3/99', '1999-03-03'],
  [':21FEB94', '1994-02-21'],
  [':1jan80', '1980-01-01'],
  [':31dec79', '2079-12-31'],
  [':11feb', '2024-02-11'],
  [':-3', '2024-03-28'],
  [':-0', '2024-03-31'],
  [':m-1', '2024-02-29'],
  [':=-1', '2024-03-30', '2024-03-31'],
  [':=2024-03-10', '2024-03-10', '2024-03-11'],
  [':y-2:-5', '2022-03-31', '2024-03-27'],
  [':m-4:m-3', '2023-11-30', '2024-01-01'],
  [':y-99:5jan', '1941-03-31', '2024-01-06'],
  [':20240102:20240102', '2024-01-02', '2024-01-03'],
  [':2024-01-02T10:30:2024-02-01', '2024-01-02T10:30', '2024-02-02'],
  [':2024-01-02T10:30:15+01:00:2024-01-02T12:00Z', '2024-01-02T09:30:15Z', '2024-01-02T12:01Z'],
])('reads %s', (range, first, after = '2500-01-01') => {
  const edges = [at(first) - 1n, at(first), at(after) - 1n, at(after)];
  const inside = [false, true, true, after === '2500-01-01'];
  expect(edges.map(dateRangeTest([range], {}))).toEqual(inside);
  expect(edges.map(dateRangeTest([`!${range}`], {}))).toEqual(inside.map((value) => !value));
});

it('adds ranges up', () => {
  const days = ['2024-01-01', '2024-01-02', '2024-01-03'].map(at);
  expect(days.map(dateRangeTest([':=1jan', ':=3jan'], {}))).toEqual([true, false, true]);
});

it('shows the readings of an ambiguous date, unless given the order', () => {
  expect(() => dateRangeTest([':1/2/24'], {})).toThrow('1 February 2024 or 2 January 2024');
  expect(dateRangeTest([':=1/2/24'], { dateOrder: 'mdy' })(at('2024-01-02'))).toBe(true);
  expect(dateRangeTest([':=01/02/24'], { dateOrder: 'ymd' })(at('2001-02-24'))).toBe(true);
});

it.each([':', ':soon', ':30feb', ':13/13/99', ':2024-02-30', ':-1:-5', ':.absent', ':=-2:-1'])(
  'refuses %s',
  (range) => {
    expect(() => dateRangeTest([range], {})).toThrow(expect.objectContaining({ code: 'BAD_OPTION' }));
  },
);

it('takes an exact time from a file, and keeps only the folders that are needed', async () => {
  const root = treeOf({ tag: { mtime: 1000.5 }, 'old/a': { mtime: 1000.25 }, 'new/b': { mtime: 1000.75 } });
  expect(await pathsOf(root, ['.'], { dateRanges: [':.TAG'] })).toEqual(['new/', 'new/b', 'tag']);
  await expect(choose(root, ['.'], { dateRanges: [':y-1'] })).rejects.toMatchObject({ code: 'NO_FILES' });
});

it.each([
  ['now', '2024-03-31T15:00'],
  ['yesterday', '2024-03-30T15:00'],
  ['2 weeks ago', '2024-03-17T15:00'],
  ['-3 hours', '2024-03-31T12:00'],
  ['last year', '2023-03-31T15:00'],
])('counts "%s" from this moment', (text, local) => {
  expect(tarDate(text, {})).toBe(at(local));
});
