import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ARCHIVER_NAMES } from '../../src/cli/options/general.ts';
import { crush, shell, uncrush } from '../support/commands.ts';
import { prose } from '../support/data.ts';
import { scratch } from '../support/run.ts';
import { describeTree, makeTree } from '../support/tree.ts';

const TEXT = prose(12_000);
const ALIKE = Object.fromEntries([1, 2, 3, 4].map((n) => [`docs/${n}.txt`, `${n}${TEXT}`]));
const folder = (tree = ALIKE) => makeTree(scratch(), tree);
const listed = (archive, cwd) => uncrush(['-v', '--json', archive], { cwd }).json;
const filesOf = ({ entries }) => entries.filter(({ type }) => type !== 'folder').map(({ path }) => path);

describe('a run', () => {
  it('writes the archive and its index, shows the graph, and lists what it stored', () => {
    const cwd = folder();
    const { status, stdout, stderr } = crush(['backup', 'docs'], { cwd });
    expect([status, stdout]).toEqual([0, `${Object.keys(ALIKE).join('\n')}\n`]);
    expect(stderr).toMatch(
      /^backup.zip: 4 files.*built-in zip.*\n {2}Plain zip +█.*\n {2}Crushed +█.* kept\n.*smaller/,
    );
    expect(stderr).not.toMatch(/[\x1b\r]/);
    expect(readdirSync(cwd)).toEqual(['backup.cri', 'backup.zip', 'docs']);
    expect(uncrush(['backup', 'out/'], { cwd }).status).toBe(0);
    expect(describeTree(join(cwd, 'out/docs'))).toEqual(describeTree(join(cwd, 'docs')));
  });

  it('gives one JSON document', () => {
    const cwd = folder();
    const { json, stderr } = crush(['--json', 'backup', 'docs'], { cwd });
    const solidBytes = statSync(join(cwd, 'backup.zip')).size;
    expect(json).toMatchObject({
      archiver: 'zip',
      engine: 'builtin',
      kept: 'solid',
      files: 4,
      solidBytes,
      warnings: [],
    });
    expect(json).toMatchObject({ originalBytes: 48_004, plainBytes: expect.any(Number), seconds: expect.any(Number) });
    expect(stderr).toBe('');
  });

  it.each([
    [['backup', 'nothing'], 'NO_FILES'],
    [['backup', '--threads', 'many'], 'BAD_OPTION'],
    [['-', 'docs'], 'BAD_OPTION'],
    [['-m', '--no-verify', 'backup', 'docs'], 'BAD_OPTION'],
    [[], 'BAD_OPTION'],
  ])('gives a JSON document and status 2 when %j fails', (args, code) => {
    const { status, json, stderr } = crush(['--json', ...args], { cwd: folder() });
    expect([status, json.error.code]).toEqual([2, code]);
    expect(stderr).toContain(`crush: ${json.error.message}`);
  });

  it('is silent under -q, but for warnings, whose status stays when they are hidden', () => {
    const cwd = folder();
    expect(crush(['-q', 'a', 'docs'], { cwd })).toMatchObject({ status: 0, stdout: '', stderr: '' });
    const warned = crush(['-qv', 'a', 'docs', 'no\x1b[2Jthing'], { cwd });
    expect(warned).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(/warning: .*no\\x1b\[2Jthing.*\[no-match\]/),
    });
    expect(crush(['-qv', '--warning=no-no-match', 'a', 'docs', 'x'], { cwd })).toMatchObject({ status: 1, stderr: '' });
  });

  it('names each file, checkpoints and the total when asked to', () => {
    const cwd = folder();
    const { stderr } = crush(['-q', '--verbose', '--checkpoint=2', '--totals', 'a.tar', 'docs'], { cwd });
    expect(stderr).toMatch(/^crush: Write checkpoint 2\ncrush: Write checkpoint 4\ndocs\/\ndocs\/1.txt\n/);
    expect(stderr).toContain(`Total bytes written: ${statSync(join(cwd, 'a.tar')).size} (`);
  });

  it('stops at an existing archive and names -y, which replaces it', () => {
    const cwd = folder({ ...ALIKE, 'a.zip': 'old' });
    expect(crush(['a', 'docs'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('-y') });
    expect(readFileSync(join(cwd, 'a.zip'), 'utf8')).toBe('old');
    expect(crush(['a', 'docs'], { cwd, env: { CRUSH: '/y' } }).status).toBe(0);
  });

  it('stops at -Q and -z where nobody can answer', () => {
    const cwd = folder();
    expect(crush(['-Q', 'a', 'docs'], { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('-Q') });
    expect(crush(['-z', 'a', 'docs'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('--comment'),
    });
    expect(readdirSync(cwd)).toEqual(['docs']);
  });

  it('deletes the originals under -m', () => {
    const cwd = folder();
    expect(crush(['-ms', '--no-index', '--temp-dir', '.', 'a', 'docs'], { cwd }).stderr).toContain(
      'Deleted 5 originals.',
    );
    expect(readdirSync(cwd)).toEqual(['a.zip']);
  });

  it("refuses tar's letters before a tarball, and leaves it alone", () => {
    const cwd = folder({ ...ALIKE, 'x.tar': 'old' });
    const { status, stderr } = crush(['-xvf', 'x.tar'], { cwd, env: { CRUSH: '-y' } });
    expect([status, readFileSync(join(cwd, 'x.tar'), 'utf8')]).toEqual([2, 'old']);
    expect(stderr).toContain('uncrush x.tar');
  });
});

describe('options reach the run', () => {
  it.each([
    ['--no-compare --no-index --no-verify a', { plainBytes: null, index: null }],
    ['-t99 a', { kept: 'plain' }],
    ['-j --engine builtin a', { archiver: 'arj', archive: expect.stringMatching(/a\.arj$/), engine: 'builtin' }],
    ['-o --engine builtin a', { archiver: 'zoo' }],
    ['-l --engine builtin a', { archiver: 'lha' }],
    ['-h --engine builtin a', { archiver: 'ha' }],
    ['-u --engine builtin a', { archiver: 'uc2' }],
    ['--archiver none a', { archiver: 'none' }],
    ['--tar --tar-format gnu a', { archiver: 'zip', stream: 'tar' }],
    ['--stream cru1 a', { stream: 'cru1' }],
    ['-c --fast a.cru', { archiver: 'cru', plainBytes: expect.any(Number) }],
    ['--max --threads 1 --memory 1G --block-size 1M a.cru', { archiver: 'cru', stages: { blocks: 1 } }],
  ])('%s', (line, expected) => {
    expect(crush(['--json', ...line.split(' '), 'docs'], { cwd: folder() }).json).toMatchObject(expected);
  });

  it.each([
    ['-i1', /Stage +Change +Bytes.*Duplicates dropped.*Compressed by zip.*Plain archive/s],
    ['-i2', /Files +█.*Plain zip +█.*Crushed +█/s],
    ['-f1', /First try +█.*Best try +█/s],
    ['--best=zip,gzip', /^Archiver +Plain +Crushed.*\n(g?zip .*█.*\n){2}/],
  ])('%s has its display', (option, display) => {
    expect(crush([option, 'a', 'docs'], { cwd: folder() }).stderr).toMatch(display);
  });

  it('changes names and metadata', () => {
    const cwd = folder({ 'top/sub/a': 'a' });
    const names = ['--transform', 's/a$/b/', '--strip-components=1'];
    const metadata = ['--mode=600', '--mtime=@86400', '--owner=7', '--group=8', '--numeric-owner'];
    crush([...names, ...metadata, 'a.tar', 'top/sub/a'], { cwd });
    expect(listed('a.tar', cwd)).toMatchObject({
      entries: [{ path: 'sub/b', mode: 0o600, mtime: '1970-01-02T00:00:00.000Z' }],
    });
    expect(shell('tar tvf a.tar', { cwd }).stdout).toMatch(/\b7\b.*\b8\b/);
  });

  it('gives the same bytes under --reproducible, and adds the script under --with-undo', () => {
    const cwd = folder();
    const made = ['UTC', 'Asia/Tokyo'].map((TZ) => {
      crush(['-y', '--reproducible', '--with-undo', '--no-compare', 'a', 'docs'], { cwd, env: { TZ } });
      return readFileSync(join(cwd, 'a.zip'));
    });
    expect([made[0].equals(made[1]), made[0].includes('undo.mjs')]).toEqual([true, true]);
  });

  it('lists the archivers', () => {
    expect(crush(['--list-archivers']).stdout).toMatch(/^Archiver .*\nzip +\.zip +yes/s);
    const builtIn = crush(['--list-archivers', '--json']).json.archivers.filter(({ builtin }) => builtin);
    expect(ARCHIVER_NAMES).toEqual(expect.arrayContaining(builtIn.map(({ name }) => name)));
  });
});

describe('-v shows what is chosen', () => {
  const TREE = {
    'd/a.txt': { data: '', mtime: Date.UTC(2020, 1, 1, 12) / 1000 },
    'd/B.TXT': '',
    'd/.git/config': '',
    'd/.gitignore': 'B.TXT\n',
    'c/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55',
    'c/junk': '',
    link: { symlink: 'c' },
    names: 'a.txt\0',
    patterns: '*.TXT\n.git*\n',
    'é.txt': '',
    old: Buffer.from('\x82.txt', 'latin1'),
  };

  it.each([
    ['--case-sensitive d/*.TXT', 'd/B.TXT'],
    ['--date-order dmy -:=1/2/20 d', 'd/a.txt'],
    ['--newer-mtime 2021-01-01 d/*.txt', 'd/B.TXT'],
    ['--directory d --null --files-from names', 'a.txt'],
    ['--exclude-from patterns --one-file-system d', 'd/a.txt'],
    ['--ignore-case --exclude *.txt --exclude .git d', 'd/.gitignore'],
    ['--anchored --exclude a.txt --no-anchored --no-wildcards --exclude *.TXT d/*.txt', 'd/B.TXT d/a.txt'],
    ['--exclude-vcs --exclude-vcs-ignores d', 'd/a.txt'],
    ['--exclude-caches c', 'c/CACHEDIR.TAG'],
    ['--exclude-tag junk c', 'c/junk'],
    ['--dereference link', 'link/CACHEDIR.TAG link/junk'],
    ['--no-recursion d link', 'link'],
    ['--encoding cp850 @old', 'é.txt'],
    ['-n d/a.txt', 'a.txt'],
  ])('%s', (line, expected) => {
    const cwd = folder(TREE);
    const { json } = crush(['-v', '--json', 'a', ...line.split(' ')], { cwd });
    expect(filesOf(json).join(' ')).toBe(expected);
    expect(existsSync(join(cwd, 'a.zip'))).toBe(false);
  });
});

describe('standard output', () => {
  const AWKWARD = ['@list', '-r', 'a*b', ' lead', 'semi ;colon', 'new\nline', 'back\\slash', 'a\udcfe', '한글'];

  it('is a response file that stores the same files again', () => {
    const awkward = Object.fromEntries(AWKWARD.map((name) => [name, name]));
    const cwd = folder({ ...awkward, 'ab.bak': '', 'sub/a': '', 'sub/b.bak': '', empty: { folder: true } });
    const out = scratch();
    writeFileSync(join(out, 'list'), crush(['-r', join(out, 'first'), '-x*.bak'], { cwd }).bytes);
    expect(crush([join(out, 'again'), `@${join(out, 'list')}`], { cwd }).status).toBe(0);
    const paths = listed('again', out).entries.map(({ path }) => path);
    expect(paths.sort()).toEqual([...AWKWARD, 'empty', 'sub/a'].sort());
  });

  it.skipIf(process.platform !== 'linux')('is not itself stored', () => {
    const cwd = folder({ a: 'a' });
    expect(shell('crush backup > list && cat list && rm list backup.* && crush - > b.cru', { cwd }).stdout).toBe('a\n');
    expect(filesOf(listed('b.cru', cwd))).toEqual(['a']);
  });

  it('carries the archive through a pipe', () => {
    const cwd = folder();
    expect(shell('crush - docs | uncrush - out/', { cwd }).status).toBe(0);
    expect(describeTree(join(cwd, 'out/docs'))).toEqual(describeTree(join(cwd, 'docs')));
  });

  it.skipIf(!existsSync('/dev/full'))('fails the run when it cannot be written', () => {
    const cwd = folder();
    for (const line of ['crush -v a docs > /dev/full', 'crush - docs > /dev/full']) {
      expect(shell(line, { cwd })).toMatchObject({ status: 2, stderr: expect.stringContaining('no space left') });
    }
  });
});

it.skipIf(process.platform !== 'linux')('takes arguments that are not UTF-8 byte for byte', () => {
  const cwd = folder({ 'a\udcfe': 'one', 'a\udcff': 'two' });
  const line = String.raw`crush -q $'b\375' $'a\377' && uncrush --stdout $'b\375.zip' && uncrush -q $'b\375' $'o\374/'`;
  expect(shell(line, { cwd })).toMatchObject({ status: 0, stdout: 'two' });
  expect(Object.keys(describeTree(cwd))).toContain('o\udcfc/a\udcff');
});
