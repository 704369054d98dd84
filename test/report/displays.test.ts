import { stripVTControlCharacters } from 'node:util';
import { describe, expect, it } from 'vitest';
import { archiverTable } from '../../src/report/archiver-table.ts';
import { listing, listingSummary } from '../../src/report/listing.ts';
import { packDisplay } from '../../src/report/pack-display.ts';
import { progressLine } from '../../src/report/progress-line.ts';
import { makeStyle } from '../../src/report/style.ts';
import { widthOf } from '../../src/report/text.ts';
import { unpackDisplay } from '../../src/report/unpack-display.ts';

const RESULT = {
  archive: 'backup.zip',
  index: 'backup.cri',
  archiver: 'zip',
  engine: 'builtin',
  stream: 'cru',
  kept: 'solid',
  files: 2349,
  originalBytes: 31_457_280,
  archiveBytes: 5_300_000,
  solidBytes: 5_300_000,
  plainBytes: 10_000_000,
  seconds: 2.34,
  stages: {
    duplicateBytes: 9_000_000,
    unwrappedFiles: 85,
    wrappedBytes: 1_000_000,
    unwrappedBytes: 4_000_000,
    farRepeatBytes: 3_500_000,
    streamBytes: 22_000_000,
    blocks: 1,
  },
  warnings: [],
};
const RACE = [
  { archiver: 'zip', engine: 'builtin', solidBytes: 6_900_000, plainBytes: 10_000_000, seconds: 1.2 },
  { archiver: 'xz', engine: 'builtin', solidBytes: 5_300_000, plainBytes: 6_100_000, seconds: 14 },
  { archiver: 'cru', engine: 'builtin', solidBytes: 5_400_000, plainBytes: null, seconds: 75 },
  { archiver: 'arj', engine: 'program', solidBytes: null, plainBytes: null, seconds: 0, failure: 'it ended with 2' },
];
const ARCHIVERS = [
  { name: 'zip', extensions: ['.zip'], builtin: true, program: '/usr/bin/zip', howToGet: null },
  { name: 'arj', extensions: ['.arj'], builtin: true, program: null, howToGet: 'install the package arj, or build it' },
  { name: 'xz', extensions: ['.xz'], builtin: true, program: null, howToGet: null },
];
const UNPACKED = { archive: 'backup.zip', files: 3, bytes: 4096, skipped: 0, failed: [], seconds: 0.2, warnings: [] };
const DAMAGE = { failed: ['a'], skipped: 2, warnings: [{ level: 'error' }], comment: 'Two\nlines\x1b[2J' };

const packed = (changes, display = 'graph') => {
  return (style) => packDisplay({ ...RESULT, ...changes }, display, style);
};
const DISPLAYS = {
  graph: packed({}),
  'three bars': packed({ deleted: 2400 }, 'graph-with-files'),
  table: packed({}, 'table'),
  'table without stages': packed({ stages: undefined, search: { firstBytes: 5_500_000, tries: 9 } }, 'table'),
  'no comparison': packed({ plainBytes: null }),
  'plain kept': packed({ kept: 'plain', plainBytes: 5_299_900, archiveBytes: 5_299_900 }),
  'plain would lose': packed({ plainBytes: 5_000_000, plainLoses: 'hard links' }),
  'existing kept': packed({ kept: 'existing', plainBytes: 5_400_000, archiveBytes: 5_400_000 }),
  search: packed({ plainBytes: null, search: { firstBytes: 5_500_000, tries: 9 } }),
  race: packed({ archive: 'backup.xz', archiver: 'xz', plainBytes: 6_100_000, race: RACE }),
  'empty files': packed({ files: 1, originalBytes: 0, solidBytes: 180, archiveBytes: 180, plainBytes: null }),
  archivers: (style) => archiverTable(ARCHIVERS, style),
  extracted: (style) => unpackDisplay(UNPACKED, { destination: 'out/' }, style),
  damaged: (style) => unpackDisplay({ ...UNPACKED, ...DAMAGE }, { test: true }, style),
  progress: (style) => [
    progressLine({ stage: 'select', done: 12_345, total: undefined }, 1, style),
    progressLine({ stage: 'pack', done: 0, total: 1e9 }, 0, style),
    progressLine({ stage: 'pack', done: 0, total: 1e9 }, 12, style),
    progressLine({ stage: 'pack', done: 42e6, total: 1e9 }, 33, style),
    progressLine({ stage: 'extract', done: 42e6, total: undefined }, 2, style),
  ],
};

describe.each(Object.entries(DISPLAYS))('%s', (_, draw) => {
  it.each([80, 32])('at %i columns', (width) => {
    expect(`\n${draw(makeStyle({ width, color: false })).join('\n')}\n`).toMatchSnapshot();
  });

  it('fits every width, and says the same in colour', () => {
    for (let width = 20; width <= 200; width += width < 84 ? 1 : 29) {
      const plain = draw(makeStyle({ width, color: false }));
      const colored = draw(makeStyle({ width, color: true }));
      expect(plain.filter((line) => widthOf(line) > width)).toEqual([]);
      expect(colored.map((line) => stripVTControlCharacters(line).trimEnd())).toEqual(
        plain.map((line) => line.trimEnd()),
      );
    }
  });
});

it('paints the kept bar in the DOS colour that was asked for', () => {
  const lines = DISPLAYS.graph(makeStyle({ width: 60, color: true, barColor: 4 }));
  expect(`\n${lines.join('\n').replaceAll('\x1b', '␛')}\n`).toMatchSnapshot();
});

describe('a listing', () => {
  const mtimeNs = BigInt(new Date(1994, 5, 21, 15, 4).getTime()) * 1_000_000n;
  const entries = [
    { path: 'docs', type: 'folder', size: 0, mtimeNs },
    { path: 'docs/big.txt', type: 'file', size: 1_234_567, mtimeNs },
    { path: 'docs/same.txt', type: 'hardlink', size: 0, target: 'docs/big.txt', mtimeNs },
    { path: 'link', type: 'symlink', size: 0, target: 'docs', mtimeNs },
    { path: 'odd\n\x1b[2J\udcfe', type: 'file', size: 0 },
    { path: 'pipe', type: 'fifo', size: 0, mtimeNs },
  ];

  it.each([{ width: 80 }, { width: 80, clock24: true }, { width: 32 }])('with %o', (choices) => {
    const lines = [...listing(entries, makeStyle({ ...choices, color: false })), listingSummary(entries)];
    expect(`\n${lines.join('\n')}\n`).toMatchSnapshot();
  });
});
