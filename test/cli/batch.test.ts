import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { jobWords } from '../../src/cli/crush/batch/job-words.ts';
import { crush, start, uncrush } from '../support/commands.ts';
import { scratch } from '../support/run.ts';
import { makeTree } from '../support/tree.ts';

const TREE = { 'a/one.txt': 'one '.repeat(99), 'a/two.txt': 'two', 'b é/three.txt': 'three', out: { folder: true } };

function batch(jobs, ...args) {
  const cwd = makeTree(scratch(), { ...TREE, jobs });
  return Object.assign(crush(['--batch', '@jobs', ...args], { cwd }), { cwd });
}

const stored = (archive, cwd) =>
  uncrush(['-v', '--json', archive], { cwd })
    .json.entries.filter(({ type }) => type === 'file')
    .map(({ path }) => path);

describe('a batch', () => {
  it('reads a file from Windows, applies the options to each job, and ends with totals', () => {
    const text = '\ufeff; nightly\r\nout\\a a ; first\r\n\r\n"out\\b é.cru" “b é\\*.TXT”\r\n\x1a';
    const { status, stdout, stderr, cwd } = batch(Buffer.from(text, 'utf16le'), '--no-index', '-xtwo.txt');
    expect([status, stdout]).toEqual([0, '']);
    expect(stderr).toMatch(/out\/a\.zip +zip.*\nout\/b é\.cru +cru.*\nTotal +2 +401 .*\n2 jobs in /);
    expect(readdirSync(join(cwd, 'out')).sort()).toEqual(['a.zip', 'b é.cru']);
  });

  it('lists every mistake with its line, and runs nothing', () => {
    const mistakes = [
      ['x1 a --recursiv', 'did you mean --recursive'],
      ['x2 a -:1/2/24', '1/2/24'],
      ['./good.zip a', 'already written by line 1'],
      ['- a', 'standard output'],
      ['x3 a -Q', 'asks nothing'],
      ['x4 @-', 'standard input'],
      ['--batch @jobs', 'cannot be a job'],
      ['x5 a --threads 2', 'for the whole batch'],
      ['x6 "a', 'never closed'],
      ['x7 a --archiver rar', 'no archiver called'],
      ['-r', 'no archive is named'],
      ['out/ a', 'not a name for an archive'],
      ['x8 a -m --no-verify', 'read-back'],
      ['x9 a --transform s/a', 's/a'],
      ['r.csv a', 'both the archive and the report'],
      ['caf\xe9 a', 'not UTF-8'],
    ];
    const text = ['good a', ...mistakes.map(([line]) => line)].join('\n');
    const { status, stderr, cwd } = batch(Buffer.from(text, 'latin1'), '--report', 'r.csv');
    const said = stderr.split(/^ {2}jobs, line /m).slice(1);
    expect(status).toBe(2);
    expect(said.map((part) => Number.parseInt(part, 10))).toEqual(mistakes.map((_, at) => at + 2));
    for (const [at, [, words]] of mistakes.entries()) expect(said[at]).toContain(words);
    expect(readdirSync(cwd).sort()).toEqual(['a', 'b é', 'jobs', 'out']);
  });

  it('goes on after a failure, and has the worst status', () => {
    const { status, json, stderr } = batch('x missing\ny a missing\nz a\n', '--json');
    expect(status).toBe(2);
    expect(json.rows.map((row) => [row.line, row.status, row.failed])).toEqual([
      [1, 2, true],
      [2, 1, false],
      [3, 0, false],
    ]);
    expect(json.totals).toMatchObject({ archives: 2, failed: 1, files: 4, originalBytes: 798 });
    expect(stderr).toContain('jobs, line 1: there are no files to store');
    expect(batch('y a missing\nz a\n').status).toBe(1);
  });

  it('lets a job use what earlier ones made, and delete what they read', () => {
    const jobs = 'out/1 a\nout/2 a -:.out/1.zip -:1990-01-01\nall out\\*.zip\nmoved a -m\nlate a\n';
    const { json, cwd } = batch(jobs, '--json', '--threads', '2');
    expect(json.rows.map(({ status }) => status)).toEqual([0, 0, 0, 0, 2]);
    expect(stored('all.zip', cwd)).toEqual(['out/1.zip', 'out/2.zip']);
    expect(existsSync(join(cwd, 'a'))).toBe(false);
  });

  it('runs jobs that change or convert an archive', () => {
    const jobs = 'x.zip a\n--update x.zip "b é"\n--convert -y -t0 --archiver cru x.zip\nfull a --snapshot state\n';
    const { json, cwd } = batch(jobs, '--json', '--report', 'r.json');
    expect(json.rows).toMatchObject([
      { status: 0, files: 2 },
      { status: 0, files: 3 },
      { status: 0, archive: 'x.cru', oldBytes: json.rows[1].archiveBytes },
      { status: 0, archive: 'full.zip' },
    ]);
    expect(stored('x.cru', cwd)).toHaveLength(3);
  });

  it('writes nothing under -v', () => {
    const { json, cwd } = batch('x a\n', '-v', '--json');
    expect(json.rows).toMatchObject([{ archive: 'x', files: 2, kept: null }]);
    expect(existsSync(join(cwd, 'x.zip'))).toBe(false);
  });

  it('refuses operands, and a file with no jobs', () => {
    expect(batch('x a', 'more').stderr).toContain('takes only options');
    expect(batch('; nothing\n').stderr).toContain('there are no jobs');
  });

  it('stops at Ctrl-C, and leaves no work files and no report', async () => {
    const jobs = ['x missing', ...Array.from({ length: 500 }, (_, at) => `out/${at}.cru a --max`)].join('\n');
    const cwd = makeTree(scratch(), { ...TREE, jobs, 'r.csv': 'old' });
    const running = start('crush', ['--batch', '@jobs', '--report', 'r.csv'], { cwd });
    await running.see('no files to store');
    running.child.kill('SIGINT');
    expect((await running.done).status).toBe(130);
    expect(readdirSync(cwd, { recursive: true }).filter((name) => name.includes('.crush-work'))).toEqual([]);
    expect(readFileSync(join(cwd, 'r.csv'), 'utf8')).toBe('old');
  });
});

describe('a line of a batch', () => {
  it.each([
    [String.raw`a.zip "C:\My Files\"	-x'*.b k'`, ['a.zip', 'C:\\My Files\\', '-x*.b k']],
    [String.raw`a $'new\nline \'' “x y” "“"`, ['a', "new\nline '", 'x y', '“']],
    ['crush.zip "#" ">" #1', ['crush.zip', '#', '>', '#1']],
  ])('reads %s', (line, words) => {
    expect(jobWords(line)).toEqual(words);
  });

  it.each(['# nightly', 'REM old', 'a b # why', 'crush a b', '@more', 'a –r b', 'a b > log', '\x1b[32ma b'])(
    'refuses %s',
    (line) => {
      expect(() => jobWords(line)).toThrow(expect.objectContaining({ code: 'BAD_OPTION' }));
    },
  );
});
