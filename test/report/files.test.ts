import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { surveysIn } from '../../src/report/advice.ts';
import { csvReport } from '../../src/report/files/csv.ts';
import { formatOf } from '../../src/report/files/formats.ts';
import { jsonReport, parseReport } from '../../src/report/files/json.ts';
import { markdownReport } from '../../src/report/files/markdown.ts';
import { makeRow, rowsOf, totalsOf } from '../../src/report/rows.ts';
import { FIXTURES } from '../support/needs.ts';

const FROZEN = readFileSync(join(FIXTURES, 'report/version-1.json'), 'utf8');

describe('CSV', () => {
  it.each([
    ['=1+1', "'=1+1,"],
    ['-2', "'-2,"],
    [' @x', "' @x,"],
    ['a;+b', `"a;'+b",`],
    ['\t=a\n', '\\t=a\\n,'],
    ['a,"b"', '"a,""b""",'],
  ])('keeps %j as text', (name, start) => {
    expect(
      csvReport([makeRow(name, {})])
        .split('\r\n')[1]
        .slice(0, start.length),
    ).toBe(start);
  });

  it('leaves a negative gain a number, and marks UTF-8', () => {
    expect(csvReport([makeRow('é', { plainBytes: 100, solidBytes: 110 })])).toMatch(/^\ufeffarchive,.*,100,110,,-10,/s);
  });
});

it('escapes names in Markdown', () => {
  expect(markdownReport([makeRow('<b>a|b</b> [x](http://y) *z*\n', {})])).toContain(
    String.raw`| &lt;b&gt;a\|b&lt;/b&gt; \[x\](http\://y) \*z\*\\n |`,
  );
});

describe('JSON', () => {
  it('reads a report of version 1, and writes the same', () => {
    expect(JSON.parse(jsonReport(parseReport(FROZEN, 'r.json')))).toEqual(JSON.parse(FROZEN));
  });

  it.each([
    ['{"rows": [', 'cut off'],
    ['[]', 'no rows'],
    ['{"version": 2}', 'newer crush'],
    ['{"rows": [{}]}', 'rows[0].archive is missing'],
    ['{"rows": [{"archive": "a", "files": "=1"}]}', 'rows[0].files is not a whole number'],
    ['{"rows": [{"archive": "a", "kept": "<b>"}]}', 'rows[0].kept is not one of'],
    ['{"rows": [{"archive": "a", "seconds": 1e999}]}', 'rows[0].seconds'],
  ])('refuses %s', (json, words) => {
    expect(() => parseReport(json, 'r.json')).toThrow(words);
  });

  it('refuses a changed report cleanly, or draws it without a wrong number', () => {
    const values = [...FROZEN.matchAll(/(?<=": )[^[{\n]+?(?=,?\n)/g)];
    const others = fc.constantFrom('null', '0', '-1', '1e15', '0.5', '"<i>"', '[]', '{}', 'true');
    const property = fc.property(fc.constantFrom(...values), others, ({ 0: value, index }, other) => {
      let rows = [];
      try {
        rows = parseReport(FROZEN.slice(0, index) + other + FROZEN.slice(index + value.length), 'r.json');
      } catch (error) {
        expect(['BAD_OPTION', 'NEWER_FORMAT']).toContain(error.code);
      }
      for (const name of ['r.html', 'r.md'])
        expect(formatOf(name).render(rows)).not.toMatch(/NaN|Infinity|undefined|<i>/);
    });
    fc.assert(property, { seed: 7, numRuns: 100 });
  });
});

it('gives a conversion the gain over the old archive', () => {
  const result = { archive: 'a.cru', kept: 'solid', plainBytes: null, solidBytes: 60, archiveBytes: 60, seconds: 1 };
  const rows = rowsOf({
    conversions: [
      { source: 'a.zip', outcome: 'converted', oldBytes: 100, result },
      { source: 'b.zip', outcome: 'skipped', reason: 'encrypted', oldBytes: 50 },
    ],
  });
  expect(rows).toMatchObject([
    { archive: 'a.cru', gainPercent: 40, note: 'converted from a.zip' },
    { archive: 'b.zip', kept: 'existing', note: 'skipped: encrypted' },
  ]);
  expect(totalsOf(rows)).toMatchObject({ archiveBytes: 110, gainPercent: 40 });
});

it('shows what --convert --plain would cost', () => {
  const result = { archive: 'a.zip', kept: 'plain', plainBytes: 300, solidBytes: 100, archiveBytes: 300, seconds: 1 };
  const [row] = rowsOf({ conversions: [{ source: 'a.zip', outcome: 'would-convert', oldBytes: 100, result }] });
  expect(row).toMatchObject({ kept: 'existing', archiveBytes: 100, gainPercent: -200 });
});

it('advises the smallest, and the smallest within five times the time of plain ZIP', () => {
  const trial = (archiver, archiveBytes, seconds) =>
    makeRow('.', { archiver, archiveBytes, seconds, survey: { plain: { packSeconds: seconds } } });
  const rows = [trial('zip', 900, 2), trial('cru', 100, 60), trial('xz', 200, 11), trial('zstd', 300, 9)];
  expect(surveysIn(rows)[0].advice).toMatchObject({ smallest: { archiver: 'cru' }, modest: { archiver: 'zstd' } });
});
