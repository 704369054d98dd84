import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crush, shell } from '../support/commands.ts';
import { lacksDebian } from '../support/needs.ts';
import { runPage } from '../support/pages.ts';
import { scratch } from '../support/run.ts';
import { makeTree } from '../support/tree.ts';

const TREE = Object.fromEntries([1, 2, 3, 4].map((n) => [`my dir/${n}.txt`, `${'some words '.repeat(50)}${n}`]));
const read = (cwd, name) => readFileSync(join(cwd, name), 'utf8');

describe('--report', () => {
  it('has the sizes of both sides even under -q, and is never stored', () => {
    const cwd = makeTree(scratch(), { ...TREE, 'my dir/r.json': 'an older report' });
    const { status, stdout, stderr } = crush(['-q', 'x', 'my dir', '--report', 'my dir/r.json'], { cwd });
    expect([status, stdout, stderr]).toEqual([0, '', '']);
    const archiveBytes = statSync(join(cwd, 'x.zip')).size;
    expect(JSON.parse(read(cwd, 'my dir/r.json')).rows).toMatchObject([
      { archive: 'x.zip', archiver: 'zip', engine: 'builtin', files: 4, archiveBytes, plainBytes: expect.any(Number) },
    ]);
  });

  it('is written under -m, with the types but no savings', () => {
    const cwd = makeTree(scratch(), TREE);
    expect(crush(['-m', 'x', 'my dir', '--report', 'my dir/r.json'], { cwd }).status).toBe(0);
    const [row] = JSON.parse(read(cwd, 'my dir/r.json')).rows;
    expect([row.savings, row.types]).toMatchObject([undefined, [{ type: '.txt', files: 4, solidBytes: null }]]);
  });

  it.each([
    ['x --report r.txt', 'what kind of report'],
    ['x --report none/r.csv', 'cannot write the report'],
    ['x --report folder.md', 'not a regular file'],
    ['x.csv --report x.csv', 'both the archive and the report'],
    ['x -v --report r.csv', 'makes no archive'],
  ])('refuses %s before the work', (line, words) => {
    const cwd = makeTree(scratch(), { 'a.txt': 'a', 'folder.md': { folder: true } });
    expect(crush(line.split(' '), { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining(words) });
    expect(readdirSync(cwd).sort()).toEqual(['a.txt', 'folder.md']);
  });
});

describe('--survey', () => {
  it('keeps nothing, and gives a command that makes the archive it measured', () => {
    const cwd = makeTree(scratch(), TREE);
    const args = ['--survey', '--best=zip,gzip', '--reproducible', 'my dir', '-x4*', '--temp-dir', '.', '--json'];
    const { json } = crush(args, { cwd });
    expect(readdirSync(cwd)).toEqual(['my dir']);
    const timing = { packSeconds: expect.any(Number), unpackSeconds: expect.any(Number) };
    const row = { files: 3, survey: { plain: timing, solid: timing } };
    expect(json.rows).toMatchObject([row, row]);
    const least = Math.min(...json.rows.map(({ archiveBytes }) => archiveBytes));
    expect(shell(`${json.smallest} --json`, { cwd }).json).toMatchObject({ files: 3, archiveBytes: least });
  });

  it('refuses -m', () => {
    expect(crush(['--survey', '-m'], { cwd: scratch() }).stderr).toContain('cannot delete');
  });
});

describe('--merge', () => {
  it('joins reports and what --json printed, in any encoding', () => {
    const cwd = makeTree(scratch(), TREE);
    const printed = crush(['x', 'my dir', '--json', '--report', 'a.json'], { cwd }).stdout;
    makeTree(cwd, { 'b.json': Buffer.from(`\ufeff${printed}`, 'utf16le') });
    expect(crush(['--merge', '*.json', '--report', 'all.json'], { cwd }).stdout).toMatch(/Total +8 /);
    expect(JSON.parse(read(cwd, 'all.json')).rows[0]).toEqual(JSON.parse(read(cwd, 'a.json')).rows[0]);
    expect(crush(['--merge', '*.json', '--report', 'all.json'], { cwd }).stderr).toContain('could count twice');
    expect(crush(['--merge', 'x.zip'], { cwd }).stderr).toContain('"x.zip" is not a crush report');
    expect(crush(['--merge', 'a.json', 'c.json'], { cwd }).stderr).toContain('there is no report "c.json"');
  });
});

it.skipIf(lacksDebian('parallel'))('runs every command of the manual page, GNU parallel included', () => {
  const { cwd } = runPage('docs/batch-and-reports.md', { PARALLEL_HOME: scratch() });
  for (const name of ['handbook.zip', 'readings.7z', 'site.cru']) expect(read(cwd, 'all.html')).toContain(name);
  expect(read(cwd, 'survey.html')).toContain('crush --max archive.cru samples');
});
