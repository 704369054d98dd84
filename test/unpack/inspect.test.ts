import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { inlinePool } from '../../src/base/pool.ts';
import { reindex } from '../../src/pack/reindex.ts';
import { diffArchive } from '../../src/unpack/diff.ts';
import { archiveInfo } from '../../src/unpack/info.ts';
import { listArchive } from '../../src/unpack/list.ts';
import { searchArchives } from '../../src/unpack/search.ts';
import { noise } from '../support/data.ts';
import { workspace } from '../support/packing.ts';
import { describeTree, makeTree } from '../support/tree.ts';

const old = (data) => ({ data, mtime: 1e9 + 1.25 });
const on = ({ cwd }, archive, options) => ({ cwd, archive, pool: inlinePool, ...options });

describe('diff', () => {
  it.each([
    ['x.cru', {}],
    ['x.tar.gz', {}],
    ['x.zip', { threshold: 100 }],
    ['x.arj', { threshold: 100, engine: 'builtin' }],
    ['x.zip', { stream: 'cru1', compare: false }],
  ])('finds nothing between %s %j and the originals, or what it restores', async (name, options) => {
    const work = workspace({ a: old('one'), 'sub/b': 'two' });
    await work.pack(name, options);
    await work.unpack(name);
    for (const destination of ['.', 'out-0']) {
      const result = await diffArchive(on(work, name, { destination }));
      expect(result).toMatchObject({ files: 2, differences: [], warnings: [] });
    }
  });

  it('names each kind of difference', async () => {
    const files = Object.fromEntries(
      ['content', 'size', 'time', 'mode', 'missing', 'type', 'same'].map((name) => [name, old('one')]),
    );
    const work = workspace({ ...files, target: { symlink: 'same', mtime: 1e9 }, twin: { hardlink: 'same' } });
    await work.pack('x.cru');
    for (const name of ['missing', 'type', 'target', 'twin']) fs.rmSync(join(work.root, name));
    makeTree(work.root, {
      content: old('ONE'),
      size: old('longer'),
      time: { data: 'one', mtime: 1e9 + 2 },
      mode: { ...old('one'), mode: 0o600 },
      type: { folder: true },
      target: { symlink: 'other', mtime: 1e9 },
      twin: old('one'),
      extra: 'not in the archive',
    });
    const { differences } = await diffArchive(on(work, 'x.cru'));
    expect(differences.map(({ path, differs }) => `${path} ${differs}`)).toEqual([
      'tree time',
      ...['content', 'missing', 'mode', 'size', 'target', 'time'].map((name) => `tree/${name} ${name}`),
      'tree/twin target',
      'tree/type type',
    ]);
  });
});

it.each(['x.cru', 'x.zip'])('--test names just the files of %s that cannot be extracted', async (name) => {
  const files = Object.fromEntries([1, 2, 3, 4].map((seed) => [`f${seed}`, noise(3000, seed)]));
  const work = workspace({ ...files, copy: noise(3000, 2), link: { hardlink: 'f3' } });
  await work.pack(name, { blockSize: 4096, compare: false, index: false });
  const good = work.read(name);
  const all = [...Object.keys(files), 'copy', 'link'];
  let noticed = 0;
  for (let at = 150; at < good.length; at += 797) {
    work.write(
      name,
      good.map((byte, index) => (index === at ? byte ^ 1 : byte)),
    );
    const { errors } = await work.unpack(name, { test: true });
    const { tree } = await work.unpack(name);
    // A bit of padding, or of the ZIP's own metadata, may be flipped without harm.
    if (errors.length === 0) expect(tree).toEqual(describeTree(work.root));
    else noticed++;
    expect(all.filter((file) => errors.some(({ path }) => path === `tree/${file}`))).toEqual(
      all.filter((file) => !tree[file]),
    );
  }
  expect(noticed).toBeGreaterThan(10);
});

describe('info', () => {
  it('gives the blocks of a stream, which an index has not', async () => {
    const work = workspace({ a: noise(3000, 1), b: noise(3000, 2) });
    const { archiveBytes } = await work.pack('x.cru', { blockSize: 4096, comment: 'hello' });
    const block = { contentBytes: expect.any(Number), codecs: ['stored'] };
    expect(await archiveInfo(on(work, 'x'))).toMatchObject({
      ...{ version: 2, comment: 'hello', files: 2, originalBytes: 6000, archiveBytes, increment: null },
      id: expect.stringMatching(/^[0-9a-f]{32}$/),
      blocks: [block, block],
    });
  });

  it('gives the sizes of a plain archive', async () => {
    const work = workspace({ a: 'one' });
    await work.pack('x.zip');
    expect(await archiveInfo(on(work, 'x.zip'))).toMatchObject({
      stream: null,
      id: null,
      originalBytes: 3,
      blocks: [],
    });
  });
});

it('searches each archive once, by its index if it is away, and goes on past a bad one', async () => {
  const work = workspace({ 'a.txt': 'one', 'b.md': 'two' });
  for (const name of ['away.zip', 'both.cru']) await work.pack(name);
  await work.pack('split.cru', { volumeSize: 4096, comment: noise(9000).toString('hex') });
  await work.pack('lone.tar.gz', { index: false });
  fs.rmSync(join(work.cwd, 'away.zip'));
  work.write('bad.zip', 'no archive');
  const found = [];
  const { warnings } = await searchArchives({
    cwd: work.cwd,
    archives: ['*.*', 'both'],
    choices: [{ kind: 'pathspec', text: '*.TXT' }],
    onSearched: async (archive, matches) => found.push(`${archive} ${matches.map(({ path }) => path)}`),
  });
  expect(found).toEqual(
    ['away.cri', 'both.cru', 'lone.tar.gz', 'split.cru.001'].map((archive) => `${archive} tree/a.txt`),
  );
  expect(warnings).toMatchObject([{ level: 'error', path: 'bad.zip' }]);
});

describe('reindex', () => {
  it.each([{}, { stream: 'cru1' }])('replaces an index that is missing or damaged, with %j', async (options) => {
    const work = workspace({ a: 'one', 'sub/b': 'two' });
    await work.pack('x.zip', { compare: false, comment: 'hello', ...options });
    const index = work.read('x.cri');
    for (const spoil of [() => fs.rmSync(join(work.cwd, 'x.cri')), () => work.write('x.cri', 'rubbish')]) {
      spoil();
      expect(await reindex(on(work, 'x.zip'))).toMatchObject({ index: 'x.cri', files: 2 });
      expect(work.read('x.cri')).toEqual(index);
    }
  });

  it("leaves another archive's index, and that of a damaged archive", async () => {
    const work = workspace({ a: 'one' });
    await work.pack('x.cru');
    await work.pack('x.zip', { index: false });
    expect((await reindex(on(work, 'x.zip'))).index).toBe('x.zip.cri');
    work.write('x.cru', work.read('x.cru').subarray(0, 120));
    await expect(reindex(on(work, 'x.cru'))).rejects.toMatchObject({ code: 'DAMAGED' });
    fs.rmSync(join(work.cwd, 'x.cru'));
    expect((await listArchive(on(work, 'x.cri'))).entries).toHaveLength(2);
  });
});
