import { execFileSync, spawnSync } from 'node:child_process';
import { describe, expect, it, vi } from 'vitest';
import { wholeSeconds } from '../../src/base/entry.ts';
import { bufferInput } from '../../src/base/input.ts';
import { byPath } from '../../src/base/names.ts';
import { readTar } from '../../src/formats/tar/read.ts';
import { chooseMembers } from '../../src/select/members.ts';
import { metadataOverrides } from '../../src/select/metadata.ts';
import { renamer } from '../../src/select/rename.ts';
import { storedName } from '../../src/select/stored-name.ts';
import { readMembers } from '../support/members.ts';
import { lacksDebian } from '../support/needs.ts';
import { scratch, testRun } from '../support/run.ts';
import { describeTree } from '../support/tree.ts';
import { choicesOf, choose, pathsOf, treeOf } from './support.ts';

const lacksGnuTar = !process.env.CI && !`${spawnSync('tar', ['--version']).stdout}`.includes('GNU tar');

const TREE = {
  'd/a.c': { data: 'a', mtime: 1e9, mode: 0o640 },
  'd/B.C': { mtime: 1.5e9, mode: 0o4755 },
  'd/a*': '',
  'd/hard': { hardlink: 'd/a.c' },
  'd/soft': { symlink: 'a.c' },
  'd/sub': { folder: true, mode: 0o2750, mtime: 1e9 },
  'd/sub/banana.o': '',
  'd/sub/new\nline': '',
  'd/tosub': { symlink: 'sub' },
  'd/.git/HEAD': '',
  'd/.gitignore': '',
  'd/CVS/Root': '',
  'd/cache/CACHEDIR.TAG': 'Signature: 8a477f597d28d172789f06886806bc55\n',
  'd/cache/x/junk': '',
  'd/fake/CACHEDIR.TAG': 'no',
  'd/fake/KEEP': '',
  'lists/not': '*.o  \n\nd/cache\n',
  'lists/names': 'd/a*\nd/sub/new\\nline\n-C d\nfake\n--directory=sub\nbanana.o\n',
  'lists/null': 'd/a*\0d/sub/new\nline\0',
};

const exclude = (pattern, switches) => ({ kind: 'exclude', pattern, ...switches });
const directory = (path) => ({ kind: 'directory', path });
const tar = (cwd, args, input) => execFileSync('tar', args, { cwd, input, stdio: 'pipe' });

async function entriesOf(archive) {
  return readMembers(readTar(bufferInput(archive), testRun()).members(() => true));
}

function comparable(entries) {
  return entries
    .map(({ path, type, size, mode, uid, gid, owner, group, target, mtimeNs }) => ({
      ...{ path: storedName(path), type, size, mode, uid, gid, owner, group, mtime: wholeSeconds(mtimeNs) },
      target: type === 'hardlink' ? storedName(target) : target,
    }))
    .filter(({ path }) => path !== '')
    .sort(byPath);
}

async function expectSame(args, words, options) {
  const root = treeOf(TREE);
  const theirs = await entriesOf(tar(root, ['-cf', '-', '--sort=name', ...args]));
  expect(comparable((await choose(root, words, options)).entries)).toEqual(comparable(theirs));
}

describe.skipIf(lacksGnuTar)('as GNU tar does', () => {
  const patterns = [
    '*.c',
    'sub',
    'ub',
    'd/s*.o',
    'sub/*',
    'sub/',
    '[!a].?',
    '[[:upper:]]*',
    'a\\*',
    'a*',
    'd/a.c',
    '[',
  ];
  it.each(patterns)('excludes %s', (pattern) => expectSame([`--exclude=${pattern}`, 'd'], [exclude(pattern), 'd']));

  it.each([
    [
      '--anchored --exclude=sub --exclude=d/c* d',
      [exclude('sub', { anchored: true }), exclude('d/c*', { anchored: true }), 'd'],
    ],
    ['--ignore-case --exclude=*.c d', [exclude('*.c', { ignoreCase: true }), 'd']],
    ['--no-wildcards --exclude=a* d', [exclude('a*', { wildcards: false }), 'd']],
    ['--exclude=./d/sub .', [exclude('./d/sub'), '.']],
    ['--exclude=./d/sub .', [exclude('./d/sub')], { recursive: true }],
    ['--exclude=sub d/a.c d/sub/banana.o', [exclude('sub'), 'd/a.c', 'd/sub/banana.o']],
    ['--exclude-from=lists/not d', [{ kind: 'exclude-from', file: 'lists/not' }, 'd']],
    ['--files-from=lists/names', [{ kind: 'files-from', file: 'lists/names', null: false }]],
    ['--null --files-from=lists/null', [{ kind: 'files-from', file: 'lists/null', null: true }]],
    ['lists -C d a.c -C sub .', ['lists', directory('d'), 'a.c', directory('sub'), '.']],
    ['--no-recursion d d/sub d/a.c', ['d', 'd/sub', 'd/a.c'], { noRecursion: true }],
    ['--transform=s,^\\.,top,S .', ['.'], { transforms: ['s,^\\.,top,S'] }],
  ])('chooses %s', (args, words, options = {}) => expectSame(args.split(' '), words, options));

  const modes = ['600', '00755', 'a+rX', 'go-rwx,u+s', 'g=u', 'u=rw,o+t', '=r', '+w', 'a-s', 'ug=', 'u+x-w'];
  const dates = [
    '2020-01-02',
    '2020-01-02 03:04:05',
    '2020-01-02T03:04:05+02:00',
    '2020-01-02 03:04 UTC',
    '@1500000000',
  ];
  const moreDates = ['./d/a.c', 'Thu, 02 Jan 2020 03:04:05 +0100', 'Jan 2 2020', '2 January 2020', 'UTC 2020-01-02'];
  it.each([
    ['--exclude-vcs', { excludeVcs: true }],
    ['--exclude-caches', { excludeCaches: true }],
    ['--exclude-tag=KEEP', { excludeTags: ['KEEP'] }],
    ['--newer-mtime=2010-01-01', { newerMtime: '2010-01-01' }],
    ['--newer-mtime=./d/B.C', { newerMtime: './d/B.C' }],
    ['--one-file-system', { oneFileSystem: true }],
    ['--dereference', { dereference: true }],
    ['--numeric-owner', { numericOwner: true }],
    ...['0', 'daemon', 'builder:4321', '4321', 'no-such-name'].flatMap((name) => [
      [`--owner=${name}`, { owner: name }],
      [`--group=${name}`, { group: name }],
    ]),
    ...modes.map((mode) => [`--mode=${mode}`, { mode }]),
    ...[...dates, ...moreDates].map((mtime) => [`--mtime=${mtime}`, { mtime }]),
  ])('applies %s', (option, options) => expectSame([option, 'd'], ['d'], options));

  it.each([
    's,^d,top,',
    's/a/X/',
    's/a/X/gS',
    's/b/[&]\\&/ig',
    's/\\(.*\\)\\.\\([co]\\)$/\\1-\\2/',
    's/(an)+|so?ft/<\\1>/x',
    's/\\(an\\)\\{2\\}\\|+/_/',
    's/[[:upper:]]\\+/\\L&_/g',
    's/\\<\\(su\\)\\(b\\)/\\u\\1\\U\\2x\\Ey/',
    's/\\/sub/-sub/;s/-/=/',
    'flags=s;s/a/X/',
  ])('transforms by %s', (script) => expectSame([`--transform=${script}`, 'd'], ['d'], { transforms: [script] }));

  it.each([
    [['--strip-components=1'], { stripComponents: 1 }],
    [
      ['--strip-components=2', '--xform=s,^,p/,S', '--xform=s/a\\./a-/'],
      { stripComponents: 2, transforms: ['s,^,p/,S', 's/a\\./a-/'] },
    ],
    [['--exclude=sub', '--exclude=*.TAG'], { choices: [exclude('sub'), exclude('*.TAG')] }],
    [['d/sub', 'd/a*'], { choices: choicesOf(['d/sub', 'd/a*']) }],
  ])('extracts with %j', async (args, options) => {
    const archive = tar(treeOf(TREE), ['-cf', '-', '--sort=name', 'd']);
    const out = scratch();
    tar(out, ['-xf', '-', ...args], archive);
    const { wanted } = await chooseMembers(options, testRun());
    const ours = (await entriesOf(archive)).filter(wanted).map(renamer(options)).filter(Boolean);
    const theirs = Object.entries(describeTree(out)).filter(([path]) => path !== 'd' || ours[0].path === 'd');
    expect(ours.map(({ path, type, target }) => [path, type === 'symlink' ? target : undefined])).toEqual(
      theirs.map(([path, { symlink }]) => [path, symlink]),
    );
  });
});

it.skipIf(lacksDebian('git'))('ignores what git ignores', async () => {
  const names = ['a.log', 'keep.log', 'A.LOG', 'top', 'build/x', 'doc/a/b.tmp', 'local', '...'];
  const root = treeOf({
    ...Object.fromEntries(['', 'sub/', 'sub/[x]/'].flatMap((way) => names.map((name) => [way + name, '']))),
    '.gitignore': '*.log\r\n!keep.log\n/top\nbuild/\ndoc/**/*.tmp\n# local\n',
    'sub/.gitignore': '!a.log\n/top\n',
    'sub/[x]/.gitignore': '!build\n',
  });
  const git = (...args) =>
    `${execFileSync('git', ['-c', 'core.excludesFile=', ...args], { cwd: root, stdio: 'pipe' })}`;
  git('init');
  for (const folder of ['.', 'sub']) {
    const ours = await pathsOf(root, [folder, exclude('.git')], { excludeVcsIgnores: true });
    const theirs = git('ls-files', '-oz', '--exclude-standard', folder).split('\0').filter(Boolean);
    expect(ours.filter((path) => !path.endsWith('/')).sort()).toEqual(theirs.sort());
  }
});

it.each([
  ...['x', 's/a/b', 's/a/b/q', 's/\\(/b/', 's/a/\\1/'].map((script) => ({ transforms: [script] })),
  ...[{ mode: '8' }, { mode: 'u+q' }, { owner: '' }, { group: 'a:b' }, { mtime: 'soon 1' }, { stripComponents: -1 }],
])('refuses %j', async (options) => {
  await expect(choose(treeOf(['a']), [], options)).rejects.toMatchObject({ code: 'BAD_OPTION' });
});

// GNU tar 1.34 garbles names under a numbered flag, so these are what its manual says.
it.each([
  ['s/a/X/2', { path: 'banXna', target: 'aX' }],
  ['s/a/X/2g', { path: 'banXnX', target: 'aX' }],
  ['s/a*/-/gH', { path: '-b-n-n-', target: 'aa' }],
  ['s/a/X/R', { path: 'banana', target: 'Xa' }],
])('renames a hard link by %s', (script, expected) => {
  expect(renamer({ transforms: [script] })({ path: 'banana', type: 'hardlink', target: 'aa' })).toMatchObject(expected);
});

it('keeps transformed names inside the archive', async () => {
  const { paths, codes } = await choose(treeOf(['a']), ['a'], { transforms: ['s,^,x/../../,'] });
  expect({ paths, codes }).toEqual({ paths: ['a'], codes: ['leading-path'] });
});

it('clears owners and clamps times for a reproducible archive', () => {
  vi.stubEnv('SOURCE_DATE_EPOCH', '100');
  const override = metadataOverrides({ reproducible: true });
  vi.unstubAllEnvs();
  expect([5n, 10n ** 12n].map((mtimeNs) => override({ uid: 7, gid: 7, owner: 'o', group: 'g', mtimeNs }))).toEqual(
    [5n, 10n ** 11n].map((mtimeNs) => ({ uid: 0, gid: 0, mtimeNs })),
  );
});
