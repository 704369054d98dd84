import { execFileSync, spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { Writable } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { zip } from '../../adapters/zip/index.ts';
import { listArchive } from '../../src/unpack/list.ts';
import { unpack } from '../../src/unpack/unpack.ts';
import { noise } from '../support/data.ts';
import { membersOf, memoryOutput, writeArchive } from '../support/members.ts';
import { lacksDebian } from '../support/needs.ts';
import { scratch, testRun } from '../support/run.ts';
import { describeTree, makeTree } from '../support/tree.ts';

const TIME = 1_600_000_000;
const specs = (...texts) => texts.map((text) => ({ kind: 'pathspec', text }));
const codes = (result) => result.warnings.map(({ level, code }) => `${level} ${code}`);
const dataIn = (folder) =>
  Object.fromEntries(Object.entries(describeTree(folder)).flatMap(([path, { data }]) => (data ? [[path, data]] : [])));

async function zipOf(literals, change = (bytes) => bytes) {
  const archive = join(scratch(), 'a.zip');
  fs.writeFileSync(archive, change(await writeArchive(await zip.builtin(), literals, { comment: 'hello' })));
  return archive;
}

async function printed(options) {
  const chunks = [];
  const write = (chunk, _, done) => {
    chunks.push(chunk);
    done();
  };
  await unpack({ ...options, stdout: new Writable({ write }) });
  return chunks.join('');
}

describe('choosing', () => {
  const literals = [
    { path: 'z.txt', data: 'z' },
    { path: 'dir/ab', data: 'ab' },
    { path: 'dir/a*', data: 'star' },
    { path: 'dir', type: 'folder' },
  ];

  it('lists in path order, with the comment', async () => {
    const archive = await zipOf(literals);
    const listing = await listArchive({ archive });
    expect(listing).toMatchObject({ archive, archiver: 'zip', stream: null, comment: 'hello', warnings: [] });
    expect(listing.entries.map(({ path }) => path)).toEqual(['dir', 'dir/a*', 'dir/ab', 'z.txt']);
    expect((await listArchive({ archive, choices: specs('*.TXT') })).entries).toMatchObject([{ path: 'z.txt' }]);
  });

  it('takes a stored name for no pattern, and names what matched nothing', async () => {
    const [archive, destination, progress] = [await zipOf(literals), scratch(), []];
    const onProgress = (step) => progress.push(step);
    const result = await unpack({ archive, destination, choices: specs('dir/a*', 'absent'), onProgress });
    expect(dataIn(destination)).toEqual({ 'dir/a*': 'star' });
    expect([result.files, result.bytes, codes(result)]).toEqual([1, 4, ['warning no-match']]);
    expect(progress.at(-1)).toEqual({ stage: 'extract', done: 4, total: 4 });
    await expect(unpack({ archive, destination, choices: specs('absent') })).rejects.toMatchObject({
      code: 'NO_FILES',
    });
  });

  it('drops the paths', async () => {
    const cwd = scratch();
    await unpack({ archive: await zipOf(literals), cwd, flat: true });
    expect(Object.keys(describeTree(cwd))).toEqual(['a*', 'ab', 'z.txt']);
  });

  it('prints, and stops when the output fails', async () => {
    const archive = await zipOf(literals);
    expect(await printed({ archive, choices: specs('dir') })).toBe('abstar');
    const write = (_, __, done) => done(Object.assign(new Error('closed'), { code: 'EPIPE', syscall: 'write' }));
    const stdout = new Writable({ write }).on('error', () => {});
    await expect(unpack({ archive, stdout })).rejects.toMatchObject({ code: 'IO', cause: { code: 'EPIPE' } });
  });
});

describe('damage', () => {
  it.each([true, false])('is named, and the rest goes on (test: %s)', async (test) => {
    const literals = [{ path: 'a', data: noise(50) }, { path: 'b/../../c' }, { path: 'd', data: 'fine' }];
    const archive = await zipOf(literals, (bytes) => bytes.fill(0, 60, 64));
    const destination = scratch();
    const result = await unpack({ archive, destination, test });
    expect([result.failed, result.files]).toEqual([['a', 'b/../../c'], 1]);
    expect(codes(result)).toEqual(['error damaged', 'error unsafe-path']);
    expect(result.warnings[0].message).toMatch(/^a: /);
    expect(fs.readdirSync(destination)).toEqual(test ? [] : ['d']);
  });

  it('refuses what the disk cannot hold, before it writes anything', async () => {
    const deflated = { chunks: [Buffer.of(3, 0)], totals: () => ({ crc: 0, size: 2 ** 52 }), sizeBound: 2 ** 52 };
    async function* members() {
      for await (const member of membersOf([{ path: 'huge' }])) yield { ...member, deflated };
    }
    const [output, cwd] = [memoryOutput(), scratch()];
    await (await zip.builtin()).write(members(), output, testRun());
    fs.writeFileSync(join(cwd, 'a.zip'), output.bytes());
    await expect(unpack({ archive: 'a.zip', cwd, destination: 'not/yet' })).rejects.toMatchObject({
      code: 'DISK_FULL',
    });
    expect(fs.readdirSync(cwd)).toEqual(['a.zip']);
  });
});

describe('files that exist', () => {
  const onDisk = {
    newer: { data: 'old', mtime: TIME + 5 },
    older: { data: 'old', mtime: TIME - 5 },
    same: { data: 'new', mtime: TIME + 0.5 },
    size: { data: 'longer', mtime: TIME },
    text: { data: 'old', mtime: TIME },
  };
  async function over(options) {
    const archive = await zipOf([...Object.keys(onDisk), 'zzz'].map((path) => ({ path, data: 'new' })));
    const destination = makeTree(scratch(), { ...onDisk, other: 'untouched' });
    const result = await unpack({ archive, destination, ...options }).catch((error) => ({ error }));
    const data = dataIn(destination);
    expect(data.other).toBe('untouched');
    expect(Object.keys(data).join()).not.toContain('crush-work');
    return { ...result, fresh: Object.keys(data).filter((path) => path !== 'same' && data[path] === 'new') };
  }

  it('stop the run when nobody can be asked', async () => {
    expect(await over({})).toMatchObject({ error: { code: 'EXISTS', hint: expect.stringContaining('-o') }, fresh: [] });
  });

  it('are described in the question', async () => {
    const states = [];
    const overwrite = async ({ disk }) => (states.push(disk.state) === 5 ? 'yes' : 'no');
    expect(await over({ overwrite })).toMatchObject({ fresh: ['text', 'zzz'], skipped: 4, warnings: [] });
    expect(states).toEqual(['newer', 'older', 'identical', 'same-date-other-size', 'same-date-other-content']);
  });

  it.each([
    ['all', ['newer', 'older', 'size', 'text', 'zzz']],
    ['none', ['zzz']],
    ['quit', []],
  ])('are asked about once if the answer is %s', async (answer, fresh) => {
    const answers = [answer];
    expect(await over({ overwrite: async () => answers.pop() ?? expect.unreachable() })).toMatchObject({ fresh });
  });

  it('give way to newer ones, or to none', async () => {
    expect(await over({ only: 'newer', overwrite: true })).toMatchObject({ fresh: ['older', 'zzz'], warnings: [] });
    expect(await over({ only: 'newer' })).toMatchObject({ error: { code: 'EXISTS', path: 'older' } });
    expect(await over({ only: 'new' })).toMatchObject({ fresh: ['zzz'], warnings: [] });
    expect(codes(await over({ overwrite: false }))).toEqual(Array(5).fill('warning exists'));
  });
});

describe.skipIf(lacksDebian('tar') || process.platform !== 'linux')('beside GNU tar', () => {
  const file = (data, mode = 0o644) => ({ data, mode, mtime: TIME });
  function tarball() {
    const source = makeTree(scratch(), {
      top: { folder: true, mode: 0o750, mtime: TIME },
      'top/sub': { folder: true, mode: 0o777, mtime: TIME },
      'top/a': file('first', 0o666),
      'top/b': file('second', 0o4755),
      'top/link': { symlink: 'a', mtime: TIME },
      'top/pipe': { fifo: true, mtime: TIME },
      'top/sub/h1': { hardlink: 'top/a' },
      'top/sub/h2': { hardlink: 'top/a' },
    });
    const archive = join(scratch(), 'a.tar');
    execFileSync('tar', ['-cf', archive, '--sort=name', '--owner=daemon:4321', '--group=4322', 'top'], { cwd: source });
    return archive;
  }
  const existing = {
    'top/b': { data: 'older', mtime: TIME - 9 },
    'top/b.~4~': 'backup',
    'top/link': { data: 'newer', mtime: TIME + 9 },
  };

  it.each([
    [['-p'], { samePermissions: true }],
    [['--no-same-permissions', '--no-same-owner'], { samePermissions: false, sameOwner: false }],
    [['-p', '--numeric-owner'], { samePermissions: true, numericOwner: true }],
    [['-p', '--strip-components=1'], { samePermissions: true, stripComponents: 1 }],
    [
      ['-p', '--transform=s/a$/A/', '--transform=s/top/x/'],
      { samePermissions: true, transforms: ['s/a$/A/', 's/top/x/'] },
    ],
    [['-p', '--touch'], { samePermissions: true, touch: true }],
    [['-p'], { samePermissions: true, overwrite: true }, existing],
    [['-p', '--keep-old-files'], { samePermissions: true, keepOldFiles: true }, existing],
    [['-p', '--keep-newer-files'], { samePermissions: true, keepNewerFiles: true }, existing],
    [['-p', '--backup=simple'], { samePermissions: true, backup: 'simple' }, existing],
    [['-p', '--backup=numbered'], { samePermissions: true, backup: 'numbered' }, existing],
    [['-p', '--backup=existing'], { samePermissions: true, backup: 'existing' }, existing],
  ])('does what tar %j does', async (args, options, before = {}) => {
    const [archive, ours, theirs] = [tarball(), makeTree(scratch(), before), makeTree(scratch(), before)];
    const { status } = spawnSync('tar', ['-xf', archive, ...args], { cwd: theirs });
    const result = await unpack({ archive, destination: ours, ...options });
    const view = (root) =>
      Object.entries(describeTree(root)).map(([path, node]) => {
        const { uid, gid } = fs.lstatSync(join(root, path));
        return { path, ...node, uid, gid, mtime: node.mtime > TIME + 9 ? 'now' : node.mtime };
      });
    // tar --keep-newer-files also leaves folders that exist, and calls that a failure.
    const comparable = (nodes) => nodes.filter(({ path }) => !options.keepNewerFiles || path !== 'top');
    expect(comparable(view(ours))).toEqual(comparable(view(theirs)));
    if (!options.keepNewerFiles) expect(result.warnings.some(({ level }) => level === 'error')).toBe(status === 2);
  });

  it('fetches the content of hard links that were chosen alone, as it was when they were made', async () => {
    const [archive, destination, choices] = [tarball(), scratch(), specs('top/sub')];
    execFileSync('tar', ['-rf', archive, 'top/a'], { cwd: makeTree(scratch(), { 'top/a': 'later' }) });
    expect(await unpack({ archive, destination, choices })).toMatchObject({ files: 2, warnings: [] });
    expect(describeTree(destination)).toMatchObject({
      'top/sub': { mtime: TIME },
      'top/sub/h1': { data: 'first' },
      'top/sub/h2': { hardlink: 'top/sub/h1' },
    });
    expect(await printed({ archive, choices })).toBe('first');
    const piped = await unpack({ archive: '-', stdin: [fs.readFileSync(archive)], test: true, choices });
    expect(piped.failed).toEqual(['top/sub/h1', 'top/sub/h2']);
  });

  it('gives what lies before a cut', async () => {
    const [archive, destination] = [tarball(), scratch()];
    fs.truncateSync(archive, 512 * 3 + 100);
    expect(codes(await unpack({ archive, destination }))).toContain('error truncated');
    expect(dataIn(destination)).toEqual({ 'top/a': 'first' });
  });

  it('applies the metadata options', async () => {
    const destination = scratch();
    await unpack({ archive: tarball(), destination, mode: 'go-rwx', mtime: '@1000' });
    expect(describeTree(destination)['top/a']).toMatchObject({ mode: '100600', mtime: 1000 });
  });
});
