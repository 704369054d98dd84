import { expect, it } from 'vitest';
import { printable, printableLines, widthOf, wrap } from '../../src/report/text.ts';
import { formatDuration, formatMoment, formatSize } from '../../src/report/units.ts';

it('escapes all that a terminal would obey, and nothing else', () => {
  expect(printable('a\n\t\x1b[2J\x7f\x9b\u202e\udcfe')).toBe('a\\n\\t\\x1b[2J\\x7f\\u009b\\u202e\\xfe');
  expect(printable('é 한글 😀 💾')).toBe('é 한글 😀 💾');
  expect(printableLines('one\r\n\ttwo\rx\n')).toEqual(['one', '\ttwo\\rx']);
});

it('measures wide and combining characters, and not colour', () => {
  expect(['한글', 'e\u0301', '\x1b[32mab\x1b[39m'].map(widthOf)).toEqual([4, 1, 2]);
});

it('wraps at spaces and leaves a long word whole', () => {
  expect(wrap('a bb some/long/name c', 5)).toEqual(['a bb', 'some/long/name', 'c']);
});

it('rounds across the borders of units', () => {
  expect([0, 999, 1000, 10_239, 1_048_575].map(formatSize)).toEqual([
    '0 B',
    '999 B',
    '0.98 KiB',
    '10.0 KiB',
    '1.00 MiB',
  ]);
  expect([9.96, 59.6, 7260].map(formatDuration)).toEqual(['10 s', '1 min 0 s', '2 h 1 min']);
});

it('shows midnight and noon on both clocks, and no impossible time', () => {
  const at = (hour) => BigInt(new Date(2024, 1, 3, hour, 5).getTime()) * 1_000_000n;
  expect([formatMoment(at(0), false), formatMoment(at(12), false), formatMoment(at(0), true)]).toEqual([
    '2024-02-03 12:05 am',
    '2024-02-03 12:05 pm',
    '2024-02-03 00:05',
  ]);
  expect(formatMoment(10n ** 30n, true)).toBe('');
});
