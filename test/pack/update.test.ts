import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { FRAME } from '../../src/formats/cru/frame.ts';
import { openArchive } from '../../src/unpack/open/open.ts';
import { changingWorkspace, filesIn } from '../support/changing.ts';
import { generator, noise, prose } from '../support/data.ts';
import { lacksDebian } from '../support/needs.ts';
import { testRun } from '../support/run.ts';

const TREE = { 'a.txt': prose(3000), 'sub/b.txt': prose(3001), 'sub/c.txt': prose(3002), empty: '' };
const SOLID = { compare: false, engine: 'builtin' };
const PLAIN = { threshold: 100, engine: 'builtin' };

/** The checksum of each block's payload, by block number. */
async function payloads(work, archive) {
  const found = new Map();
  const onFrame = ({ header }) => header.kind === FRAME.block && found.set(header.number, header.payload.crc);
  const opened = await openArchive({ archive, cwd: work.cwd, onFrame }, testRun(), 'verify');
  for await (const _ of opened.members(() => false));
  await opened.close();
  return found;
}

describe('update and delete', () => {
  it.each([
    ['a.cru', {}],
    ['a.zip', SOLID],
    ['a.zip', PLAIN],
    ['a.zip', { ...SOLID, stream: 'tar' }],
    ['a.zip', { ...SOLID, stream: 'cru1' }],
    ['a.arj', SOLID],
    ['a.arj', PLAIN],
    ['a.lzh', { ...PLAIN, comment: undefined }],
    ['a.zoo', SOLID],
    ['a.gz', SOLID],
    ['a.tar.gz', { comment: undefined }],
  ])('keep the archiver, stream and comment of %s %o', async (archive, options) => {
    const work = changingWorkspace(TREE);
    await work.pack(archive, { comment: 'kept', ...options });
    const { entries, ...before } = await work.list(archive);
    work.put('a.txt', 'changed');
    work.put('sub/new.txt', prose(500));
    expect(await work.update(archive, { engine: 'builtin' })).toMatchObject({ added: 1, files: 5, warnings: [] });
    expect(await work.delete(archive, ['b.*'], { engine: 'builtin' })).toMatchObject({ removed: 1, files: 4 });
    work.remove('tree/sub/b.txt');
    const { tree, errors } = await work.unpack(archive);
    const data = (all) => Object.entries(all).map(([path, node]) => [path, node.data]);
    expect([data(tree), errors]).toEqual([data(work.onDisk()), []]);
    if (options.stream !== 'cru1') expect(filesIn(tree)).toEqual(filesIn(work.onDisk()));
    const after = await work.list(archive);
    expect(after).toMatchObject(before);
    expect(after.entries.map(({ path }) => path)).not.toContain('tree/sub/b.txt');
    expect(work.names().filter((name) => name.startsWith('.'))).toEqual([]);
  });

  it('makes the archive if there is none, and leaves one that is up to date', async () => {
    const work = changingWorkspace(TREE);
    expect(await work.update('a.cru')).toMatchObject({ added: 6, kept: 'solid' });
    const before = work.read('a.cru');
    fs.utimesSync(join(work.root, 'a.txt'), 1e9, 1e9);
    expect(await work.update('a')).toMatchObject({ archive: 'a.cru', added: 0, replaced: 0, kept: 'existing' });
    expect(work.read('a.cru')).toEqual(before);
  });

  it.each(['a.cru', 'a.zip'])('copy the blocks of %s that they do not touch', async (archive) => {
    const work = changingWorkspace(Object.fromEntries([1, 2, 3, 4].map((n) => [`sub/${n}`, prose(1900, n)])));
    await work.pack(archive, { ...SOLID, blockSize: 4096 });
    const before = await payloads(work, archive);
    work.put('sub/5', 'new');
    await work.update(archive, { effort: 'fast' });
    expect([...(await payloads(work, archive))].slice(0, -1)).toEqual([...before]);
    expect((await work.unpack(archive)).tree).toEqual(work.onDisk());
    await work.delete(archive, ['3'], { effort: 'fast' });
    const after = await payloads(work, archive);
    expect([...before].filter(([number, crc]) => after.get(number) !== crc)).toHaveLength(1);
  });

  it('leave nothing of a deleted file but the stretches that another repeats', async () => {
    const [shared, alsoShared, secret] = [noise(200_000, 1), noise(200_000, 2), noise(200_000, 3)];
    const big = Buffer.concat([shared, alsoShared, secret]);
    const work = changingWorkspace({ a: big, b: Buffer.concat([shared, alsoShared]), c: shared, small: noise(99, 4) });
    await work.pack('a.cru', { blockSize: 65536 });
    const holds = (bytes) => work.read('a.cru').includes(bytes.subarray(-60_000).subarray(0, 40));
    expect([shared, alsoShared, secret, noise(99, 4)].map(holds)).toEqual([true, true, true, true]);
    await work.delete('a.cru', ['a', 'small']);
    expect([shared, alsoShared, secret, noise(99, 4)].map(holds)).toEqual([true, true, false, false]);
    await work.delete('a.cru', ['b']);
    expect([shared, alsoShared].map(holds)).toEqual([true, false]);
    expect((await work.unpack('a.cru')).tree.c.data).toBe(shared.toString('latin1'));
  });

  it.each([
    ['a.cru', 1],
    ['a.zip', 2],
  ])('follow a random history in %s', async (archive, seed) => {
    const next = generator(seed);
    const piece = () => (next() % 5 ? noise(40_000, next() % 4) : Buffer.alloc(70_000));
    const contents = [
      () => prose(next() % 3000, next() % 3),
      () => gzipSync(prose(9000 + (next() % 2), 1)),
      () => Buffer.concat([piece(), piece(), piece()]),
    ];
    const work = changingWorkspace({ stays: 'always' });
    const options = { ...SOLID, blockSize: 65536 };
    for (let round = 0; round < 6; round++) {
      for (let count = 0; count < 4; count++) work.put(`d${next() % 2}/f${next() % 5}`, contents[next() % 3]());
      expect((await work.update(archive, options)).warnings).toEqual([]);
      const names = Object.keys(filesIn(work.onDisk())).filter((name) => name !== 'stays');
      const victim = `tree/${names[next() % names.length]}`;
      await work.delete(archive, [victim], options);
      work.remove(victim);
      const { tree, errors } = await work.unpack(archive);
      expect([filesIn(tree), errors]).toEqual([filesIn(work.onDisk()), []]);
    }
  });

  it.each(['a.cru', 'a.tar'])('keep hard links in %s whose file is deleted or replaced', async (archive) => {
    const work = changingWorkspace({ a: prose(900), b: { hardlink: 'a' }, c: { hardlink: 'a' }, d: { hardlink: 'a' } });
    await work.pack(archive);
    await work.delete(archive, ['a']);
    work.remove('tree/a');
    work.put('b', 'its own now');
    await work.update(archive);
    expect(filesIn((await work.unpack(archive)).tree)).toEqual(filesIn(work.onDisk()));
    fs.linkSync(join(work.root, 'c'), join(work.root, 'again'));
    await work.update(archive);
    expect(filesIn((await work.unpack(archive)).tree)).toEqual(filesIn(work.onDisk()));
  });

  it('delete under -m what the archive holds, and nothing else', async () => {
    const work = changingWorkspace({ ...TREE, sly: { data: 'one', mtime: 1e9 }, old: 'later' });
    await work.pack('a.cru');
    work.put('new', 'new');
    fs.writeFileSync(join(work.root, 'sly'), 'two');
    for (const name of ['sly', 'old']) fs.utimesSync(join(work.root, name), 1e9, 1e9);
    const { warnings } = await work.update('a.cru', { move: true });
    expect(Object.keys(work.onDisk())).toEqual(['old', 'sly']);
    expect(warnings.map(({ path }) => path)).toEqual(['tree/old', 'tree/sly']);
    expect((await work.unpack('a.cru')).tree.new.data).toBe('new');
  });

  it('keep undo.mjs, and remove an index that is not made again', async () => {
    const work = changingWorkspace(TREE);
    await work.pack('a.zip', { ...SOLID, withUndo: true });
    await work.delete('a.zip', ['sub'], { index: false });
    expect(work.read('a.zip').includes('undo.mjs')).toBe(true);
    expect(work.names()).toEqual(['a.zip', 'tree']);
  });

  it('refuse damage, clashes, losses and a change made meanwhile', async () => {
    const work = changingWorkspace(TREE);
    await work.pack('a.zip', PLAIN);
    const good = work.read('a.zip');
    await expect(work.delete('a.zip', ['nothing'])).rejects.toMatchObject({ code: 'NO_FILES' });
    await expect(work.delete('a.zip', ['*'])).rejects.toMatchObject({ code: 'NO_FILES' });
    execFileSync('mkfifo', [join(work.root, 'pipe')]);
    await expect(work.update('a.zip')).rejects.toThrow(/would lose the FIFO "tree\/pipe"/);
    work.remove('tree/pipe');
    const onProgress = () => fs.utimesSync(join(work.cwd, 'a.zip'), 1e9, 1e9);
    await expect(work.delete('a.zip', ['a.txt'], { onProgress })).rejects.toMatchObject({ code: 'SOURCE_CHANGED' });
    work.remove('tree/sub');
    work.put('sub', 'a file now');
    await expect(work.update('a.zip')).rejects.toMatchObject({ code: 'NAME_CLASH' });
    expect(work.read('a.zip')).toEqual(good);
    good[600] ^= 1;
    work.write('a.zip', good);
    await expect(work.delete('a.zip', ['c.txt'])).rejects.toMatchObject({ code: 'DAMAGED' });
    expect([work.read('a.zip'), work.names()]).toEqual([good, ['a.cri', 'a.zip', 'tree']]);
  });

  it.skipIf(lacksDebian('zip', 'unzip', 'tar'))('change what zip and tar made, and they read the result', async () => {
    const work = changingWorkspace(TREE);
    const run = (program, ...args) => execFileSync(program, args, { cwd: work.cwd });
    run('zip', '-qr1', 'a.zip', 'tree');
    run('tar', 'czf', 'a.tgz', '-C', 'tree', '.');
    const deflated = work
      .read('a.zip')
      .subarray(work.read('a.zip').indexOf('sub/b.txt') + 100)
      .subarray(0, 200);
    work.put('a.txt', 'changed');
    await work.update('a.zip');
    await work.update('a.tgz', {
      choices: [
        { kind: 'directory', path: 'tree' },
        { kind: 'pathspec', text: 'a.txt' },
      ],
    });
    expect(work.read('a.zip').includes(deflated)).toBe(true);
    expect(String(run('unzip', '-p', 'a.zip', 'tree/a.txt', 'tree/sub/b.txt'))).toHaveLength(3008);
    expect(String(run('tar', 'xzOf', 'a.tgz', './a.txt'))).toBe('changed');
  });
});
