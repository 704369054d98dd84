import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as library from '../dist/index.js';
import { noise, prose } from './support/data.ts';
import { workspace } from './support/packing.ts';
import { describeTree } from './support/tree.ts';

const { crush, uncrush, list, CrushError } = library;
const TREE = { a: prose(800_000), 'sub/b': noise(800_000), 'sub/c.tmp': 'x' };

describe('the built library', () => {
  it('exports little', () => {
    expect(Object.keys(library).sort()).toEqual(['CrushError', 'crush', 'list', 'uncrush']);
  });

  it('packs, lists and restores, with progress', async () => {
    const { cwd, root } = workspace(TREE);
    const stages = new Set();
    const onProgress = ({ stage }) => stages.add(stage);
    expect(await crush('a', ['tree'], { cwd, onProgress })).toMatchObject({
      archive: 'a.zip',
      files: 3,
      originalBytes: 1_600_001,
    });
    const { entries } = await list('a', { cwd, paths: ['*.tmp'] });
    expect(entries).toEqual([
      { path: 'tree/sub/c.tmp', type: 'file', size: 1, mtime: expect.stringMatching(/Z$/), mode: expect.any(Number) },
    ]);
    expect(await uncrush('a', 'out', { cwd, onProgress })).toMatchObject({ files: 3, failed: [] });
    expect(describeTree(join(cwd, 'out/tree'))).toEqual(describeTree(root));
    expect([...stages]).toEqual(expect.arrayContaining(['pack', 'verify', 'extract']));
  });

  it('stops its workers when aborted, and leaves nothing', async () => {
    const work = workspace(TREE);
    const stop = new AbortController();
    const onProgress = ({ stage }) => stage === 'pack' && stop.abort();
    await expect(crush('a', ['tree'], { cwd: work.cwd, signal: stop.signal, onProgress })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(work.names()).toEqual(['tree']);
  });

  it('rejects with stable codes, also for damage that it could go on past', async () => {
    const work = workspace(TREE);
    const { cwd } = work;
    await expect(crush('a', ['nothing'], { cwd })).rejects.toBeInstanceOf(CrushError);
    await crush('a', ['tree'], { cwd, exclude: ['*.tmp'], compare: false });
    await expect(crush('a', ['tree'], { cwd })).rejects.toMatchObject({ code: 'EXISTS' });
    work.write('a.zip', work.read('a.zip').fill(0, 600_000, 600_010));
    await expect(uncrush('a', '.', { cwd, test: true })).rejects.toMatchObject({ code: 'DAMAGED' });
  });
});
