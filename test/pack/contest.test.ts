import { execFileSync } from 'node:child_process';
import { statSync } from 'node:fs';
import { join } from 'node:path';
import { PassThrough } from 'node:stream';
import { describe, expect, it } from 'vitest';
import { collect } from '../../src/base/member.ts';
import { noise, prose } from '../support/data.ts';
import { lacksDebian } from '../support/needs.ts';
import { workspace } from '../support/packing.ts';
import { describeTree } from '../support/tree.ts';

const ALIKE = Object.fromEntries(Array.from({ length: 12 }, (_, n) => [`${n}.txt`, prose(4000 + n)]));
const LONE = { a: noise(3000) };
const only = (text) => ({ choices: [{ kind: 'pathspec', text }] });

describe('the contest', () => {
  it.each([{}, { saveSpace: true }])('keeps the smaller archive, and nothing else, with %j', async (options) => {
    for (const [tree, kept] of [
      [ALIKE, 'solid'],
      [LONE, 'plain'],
    ]) {
      const work = workspace(tree);
      const result = await work.pack('a', options);
      expect(result).toMatchObject({ archive: 'a.zip', index: 'a.cri', kept, warnings: [] });
      expect(work.read('a.zip').length).toBe(Math.min(result.solidBytes, result.plainBytes));
      expect(work.names()).toEqual(['a.cri', 'a.zip', 'tree']);
    }
  });

  it.skipIf(lacksDebian('unzip', '7zz'))('makes both forms as unzip and 7-Zip accept them', async () => {
    const work = workspace(ALIKE);
    await work.pack('solid.zip', { blockSize: 8192, withUndo: true });
    await work.pack('plain.zip', { threshold: 100 });
    for (const name of ['solid.zip', 'plain.zip']) {
      expect(execFileSync('unzip', ['-t', name], { cwd: work.cwd, encoding: 'utf8' })).toContain('No errors');
      expect(execFileSync('7zz', ['t', name], { cwd: work.cwd, encoding: 'utf8' })).toContain('Everything is Ok');
    }
  });

  it('keeps the archive with undo.mjs however small the tree, unless -t is given', async () => {
    const work = workspace(LONE);
    expect(await work.pack('a', { withUndo: true })).toMatchObject({ kept: 'solid', plainLoses: 'undo.mjs' });
    expect((await work.pack('b', { withUndo: true, threshold: 5 })).kept).toBe('plain');
  });

  it('asks the solid archive for the gain that -t names', async () => {
    const work = workspace(ALIKE);
    expect((await work.pack('a', { threshold: 50 })).kept).toBe('solid');
    expect((await work.pack('b', { threshold: 99 })).kept).toBe('plain');
  });

  it.each([
    ['a.zip', { ...LONE, b: { hardlink: 'a' } }, /hard link/],
    ['a.zip', { ...LONE, pipe: { fifo: true } }, /FIFO/],
    ['a.zoo', { 'A long name.text': noise(3000) }, /tree/],
  ])('bars a plain %s that would lose something', async (archive, tree, loss) => {
    const work = workspace(tree);
    const result = await work.pack(archive, { threshold: 100, engine: 'builtin' });
    expect(result).toMatchObject({ kept: 'solid', plainLoses: expect.stringMatching(loss) });
    expect((await work.unpack(archive)).tree).toEqual(describeTree(work.root));
  });

  it('gives back a stream that was the only file, not what is in it', async () => {
    const work = workspace(ALIKE);
    await work.pack('inner.cru');
    expect((await work.pack('outer.zip', { ...only('inner.cru'), verify: false })).kept).toBe('solid');
    expect(await work.unpack('outer.zip')).toMatchObject({ files: 1 });
  });

  it('shows a .cru beside plain ZIP only when asked', async () => {
    const work = workspace(LONE);
    expect(await work.pack('a.cru')).toMatchObject({ plainBytes: null });
    expect(await work.pack('b.cru', { compare: true })).toMatchObject({
      kept: 'solid',
      plainBytes: expect.any(Number),
    });
  });
});

describe('-e', () => {
  it('replaces a beaten archive of the same files unasked, and leaves one that wins', async () => {
    const work = workspace(ALIKE);
    const plain = await work.pack('a', { threshold: 100 });
    const { ino } = statSync(join(work.cwd, 'a.zip'));
    expect((await work.pack('a', { compareExisting: true, threshold: 99 })).kept).toBe('existing');
    expect(statSync(join(work.cwd, 'a.zip')).ino).toBe(ino);
    expect(await work.pack('a', { compareExisting: true })).toMatchObject({
      kept: 'solid',
      plainBytes: plain.archiveBytes,
    });
  });

  it('never keeps, nor silently replaces, an archive of other files', async () => {
    const work = workspace(ALIKE);
    await work.pack('a', only('tree/1.txt'));
    await expect(work.pack('a', { compareExisting: true })).rejects.toMatchObject({ code: 'EXISTS' });
    expect(await work.pack('a', { compareExisting: true, overwrite: true })).toMatchObject({
      kept: 'solid',
      files: 12,
    });
  });
});

describe('--best', () => {
  it('keeps the smallest, under its own extension', async () => {
    const work = workspace(ALIKE);
    const { race, archive, archiveBytes } = await work.pack('a', {
      best: ['zip', 'lha', 'brotli'],
      pool: undefined,
      threads: 2,
    });
    expect(race.map(({ archiver }) => archiver)).toEqual(['zip', 'lha', 'brotli']);
    expect(archiveBytes).toBe(Math.min(...race.flatMap(({ solidBytes, plainBytes }) => [solidBytes, plainBytes])));
    expect(work.names()).toEqual(['a.cri', archive, 'tree'].sort());
    expect((await work.unpack(archive)).tree).toEqual(describeTree(work.root));
  });
});

describe('-f', () => {
  it.each([{}, { saveSpace: true }])('never ends larger than it began, with %j', async (options) => {
    const work = workspace(ALIKE);
    const { search, solidBytes } = await work.pack('a', { ...options, search: 3, reproducible: true });
    expect(search.tries).toBeGreaterThanOrEqual(3);
    expect(work.read('a.zip').length).toBe(solidBytes);
    expect(solidBytes).toBeLessThanOrEqual(search.firstBytes);
  });

  it('keeps the best so far when it is ended early', async () => {
    const work = workspace(ALIKE);
    const end = new AbortController();
    const onSearchTry = ({ tries }) => tries === 2 && end.abort();
    expect((await work.pack('a', { search: 1000, endSearch: end.signal, onSearchTry })).search.tries).toBe(2);
    expect((await work.unpack('a')).tree).toEqual(describeTree(work.root));
  });
});

describe('standard output', () => {
  it.each([
    {},
    { compare: false },
    { archiver: 'cru' },
    { archiver: 'xz', stream: 'tar', compare: false },
    { archiver: 'zoo' },
  ])('takes the archive with %j', async (options) => {
    const work = workspace(ALIKE);
    const stdout = new PassThrough();
    const bytes = collect(stdout);
    const result = await work.pack('-', { ...options, stdout });
    stdout.end();
    expect(result).toMatchObject({ index: null, archiveBytes: (await bytes).length });
    expect(work.names()).toEqual(['tree']);
    expect((await work.unpack('-', { stdin: [await bytes] })).tree).toEqual(describeTree(work.root));
  });
});
