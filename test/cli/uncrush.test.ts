import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { removeTree } from '../../src/base/work-folder.ts';
import { crush, shell, uncrush } from '../support/commands.ts';
import { noise, prose } from '../support/data.ts';
import { lacksDebian } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { describeTree, makeTree } from '../support/tree.ts';

const AFTERNOON = Date.UTC(2020, 1, 1, 15, 4) / 1000;
const file = (data, mtime = AFTERNOON) => ({ data, mtime, mode: 0o666 });
const TREE = { 'a.txt': file('first'), 'sub/b.txt': file('second'), 'sub/c.doc': file(prose(3000)) };

let made = '';
beforeAll(() => {
  made = mkdtempSync(join(tmpdir(), 'crush-test-'));
  const cwd = makeTree(join(made, 'tree'), TREE);
  mkdirSync(join(made, 'archive'));
  crush(['-r', '--no-compare', '--comment', 'My Comment', '../archive/backup'], { cwd });
  return () => removeTree(made);
});

/** A folder with backup.zip and its index. */
function folder(tree = {}) {
  const cwd = makeTree(scratch(), tree);
  cpSync(join(made, 'archive'), cwd, { recursive: true, preserveTimestamps: true });
  return cwd;
}
const run = (line, cwd = folder(), options = {}) => uncrush(line.split(' '), { cwd, ...options });
const filesIn = (root) =>
  Object.fromEntries(
    Object.entries(describeTree(root)).flatMap(([path, { data }]) => (data ? [[path, data.slice(0, 6)]] : [])),
  );

describe('looking', () => {
  it('lists with the comment, on either clock', () => {
    const { stdout, stderr } = run('-v backup');
    expect(stdout).toMatch(/^backup.zip \(zip, crushed\)\n {2}My Comment\n.* 5 {2}2020-02-01 03:04 pm {2}a.txt\n/s);
    expect([stdout.split('\n').at(-2), stderr]).toEqual(['3 files, 1 folder, 3,011 bytes', '']);
    expect(run('-v backup', folder(), { env: { UNCRUSH: '-2e' } }).stdout).toContain('2020-02-01 15:04  a.txt');
  });

  it('lists as JSON', () => {
    expect(run('-v --json backup a.txt').json).toMatchObject({
      comment: 'My Comment',
      entries: [{ path: 'a.txt', type: 'file', size: 5, mtime: '2020-02-01T15:04:00.000Z', mode: 0o666 }],
    });
  });

  it.each([
    ['-vl backup', 'a.txt\nsub/b.txt\nsub/c.doc\n'],
    ['-vl backup *.TXT -xa*', 'sub/b.txt\n'],
    ['-vl --case-sensitive backup *.doc -x*.DOC', 'sub/c.doc\n'],
    ['-vl backup --exclude sub', 'a.txt\n'],
    ['-V backup', 'backup.zip: My Comment\n'],
    ['--stdout --archiver zip --engine builtin --threads 1 backup b.txt', 'second'],
    ['-l backup a.txt', 'a.txt\n'],
  ])('%s', (line, stdout) => {
    expect(run(line)).toMatchObject({ status: 0, stdout, stderr: '' });
  });

  it('tests without writing, and finds damage', () => {
    const cwd = folder();
    expect(run('--test backup', cwd)).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(/no damage.*My Comment/s),
    });
    const bytes = readFileSync(join(cwd, 'backup.zip'));
    writeFileSync(join(cwd, 'backup.zip'), bytes.fill(0x55, 700, 720));
    const { status, stderr } = run('--test backup.zip', cwd);
    expect([status, readdirSync(cwd)]).toEqual([2, ['backup.cri', 'backup.zip']]);
    expect(stderr).toMatch(/damaged/);
    expect(stderr).not.toMatch(/no damage/);
  });

  it.each([
    ['missing', 'NOT_FOUND'],
    ['text.zip', 'NOT_AN_ARCHIVE'],
    ['--stdout backup', 'BAD_OPTION'],
  ])('fails on %s with a JSON document', (line, code) => {
    const { status, json } = run(`--json ${line}`, folder({ 'text.zip': 'only some words' }));
    expect([status, json.error.code]).toEqual([2, code]);
  });
});

describe('extracting', () => {
  it.each([
    ['-q backup out/ sub', ['sub/b.txt', 'sub/c.doc']],
    ['-qIze backup --directory out sub/ -x*.doc', ['sub/b.txt']],
    ['-iq backup out/ *.txt', ['a.txt', 'b.txt']],
    ['-q backup out/ --transform s/txt/md/ --strip-components 1 --files-from names', ['b.md']],
  ])('%s', (line, paths) => {
    const cwd = folder({ names: 'sub/b.txt\n' });
    expect(run(line, cwd)).toMatchObject({ status: 0, stdout: '', stderr: '' });
    expect(Object.keys(filesIn(join(cwd, 'out')))).toEqual(paths);
  });

  it('says what it did', () => {
    const { stderr } = run('--verbose --totals backup out/ a.txt');
    expect(stderr).toMatch(
      /^a.txt\nbackup.zip: extracted 1 file, 5 B, into out\/.*\n {2}My Comment\nTotal bytes read: 5 /,
    );
  });

  const IN_THE_WAY = { 'out/a.txt': file('older', AFTERNOON - 60), 'out/sub/b.txt': file('newer', AFTERNOON + 60) };

  it('stops at a file in the way where nobody can answer, and names -o', () => {
    const cwd = folder(IN_THE_WAY);
    expect(run('backup out/', cwd)).toMatchObject({ status: 2, stderr: expect.stringContaining('-o') });
    expect(filesIn(join(cwd, 'out'))).toMatchObject({ 'a.txt': 'older', 'sub/b.txt': 'newer' });
  });

  it.each([
    ['-o', { 'a.txt': 'first', 'sub/b.txt': 'second' }],
    ['-uo', { 'a.txt': 'first', 'sub/b.txt': 'newer' }],
    ['-a', { 'a.txt': 'older', 'sub/b.txt': 'newer' }],
    ['--keep-old-files', { 'a.txt': 'older', 'sub/b.txt': 'newer' }],
    ['--keep-newer-files', { 'a.txt': 'first', 'sub/b.txt': 'newer' }],
    ['--backup=numbered', { 'a.txt': 'first', 'a.txt.~1~': 'older' }],
  ])('deals with files in the way by %s', (option, expected) => {
    const cwd = folder(IN_THE_WAY);
    run(`${option} backup out/`, cwd);
    expect(filesIn(join(cwd, 'out'))).toMatchObject({ ...expected, 'sub/c.doc': expect.any(String) });
  });

  it('changes modes and times on request', () => {
    const cwd = folder();
    const restored = (options) => {
      shell(`umask 022; uncrush -o ${options} backup a.txt`, { cwd });
      const { mode, mtimeMs } = statSync(join(cwd, 'a.txt'));
      return [mode & 0o777, Math.sign(mtimeMs - AFTERNOON * 1000)];
    };
    expect(restored('--no-same-permissions --no-same-owner --touch')).toEqual([0o644, 1]);
    expect(restored('--same-permissions --mode o= --mtime 2001-01-01')).toEqual([0o660, -1]);
  });

  it('reads joined tarballs under --ignore-zeros', () => {
    const line = 'tar cf - a > j.tar; tar cf - b >> j.tar; uncrush -vl --ignore-zeros j.tar';
    expect(shell(line, { cwd: makeTree(scratch(), { a: '', b: '' }) }).stdout).toBe('a\nb\n');
  });
});

it('leaves quietly, and no work files, when the reader of its output does', () => {
  const names = Array.from({ length: 1500 }, (_, n) => [`d/${String(n).padStart(200, 'x')}`, '']);
  const cwd = makeTree(scratch(), { ...Object.fromEntries(names), big: noise(1_000_000) });
  const env = { TMPDIR: scratch() };
  for (const line of ['crush -q - big', 'crush -r --fast a 2>/dev/null', 'uncrush -v a', 'uncrush --stdout a big']) {
    expect(shell(`${line} | head -c 1 | wc -c`, { cwd, env }), line).toMatchObject({
      stdout: expect.stringMatching(/^ *1\n$/),
      stderr: '',
    });
  }
  expect([...readdirSync(cwd), ...readdirSync(env.TMPDIR)]).toEqual(['a.cri', 'a.zip', 'big', 'd']);
});

describe("tar's habits", () => {
  it.each([
    ['--wildcards backup s*.txt', 'sub/b.txt\n'],
    ['--wildcards backup ./sub/[b].* a.txt', 'a.txt\nsub/b.txt\n'],
    ['--wildcards backup b.txt', ''],
    ['--no-anchored backup b.txt', 'sub/b.txt\n'],
    ['--wildcards backup *.DOC', ''],
    ['--wildcards --ignore-case backup *.DOC', 'sub/c.doc\n'],
    ['--no-wildcards backup *.txt sub', 'sub/b.txt\nsub/c.doc\n'],
  ])('matches members as tar does in %s', (line, stdout) => {
    expect(run(`-vl ${line}`).stdout).toBe(stdout);
  });

  it('explains -x before the archive', () => {
    expect(run('-x backup')).toMatchObject({ status: 2, stderr: expect.stringContaining('write: uncrush backup') });
  });
});

it.skipIf(lacksDebian('zip'))('exits with 1 if some members are encrypted, and with 2 if all are', () => {
  const cwd = makeTree(scratch(), { open: 'one', shut: 'two' });
  shell('zip -P word both.zip shut && zip both.zip open', { cwd });
  expect(run('--json both out/', cwd)).toMatchObject({
    status: 1,
    json: { files: 1, warnings: [{ level: 'warning', code: 'encrypted', path: 'shut' }] },
  });
  expect(run('both out/ shut', cwd).status).toBe(2);
});
