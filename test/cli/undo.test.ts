import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { prose } from '../support/data.ts';
import { lacksShared, ROOT, SHARED } from '../support/needs.ts';
import { workspace } from '../support/packing.ts';
import { scratch } from '../support/run.ts';
import { describeTree } from '../support/tree.ts';

const SCRIPT = join(ROOT, 'dist/undo.mjs');
const undo = (cwd, script, ...words) => spawnSync(process.execPath, [script, ...words], { cwd, encoding: 'utf8' });

/** What the receiver has after unzipping, far from any node_modules. */
async function received(tree, options = {}) {
  const work = workspace(tree);
  await work.pack('gift.zip', { ...options, withUndo: true, compare: false });
  const folder = join(work.cwd, 'received');
  mkdirSync(folder);
  for (const [name, bytes] of Object.entries(unzipSync(work.read('gift.zip'))))
    writeFileSync(join(folder, name), bytes);
  return { folder, root: work.root };
}

describe('undo.mjs', () => {
  it('is under 40 KB', () => {
    expect(statSync(SCRIPT).size).toBeLessThan(40_000);
  });

  it('restores a tree with unwrapped files, far repeats, links and large files', async () => {
    const tree = {
      'a.gz': gzipSync(prose(30_000)),
      'b/c': prose(300_000),
      d: { hardlink: 'b/c' },
      e: { symlink: 'b' },
      f: prose(300_001),
    };
    const { folder, root } = await received(tree, { blockSize: 131072 });
    expect(undo(folder, 'undo.mjs', 'gift.cru').status).toBe(0);
    expect(describeTree(join(folder, 'tree'))).toEqual(describeTree(root));
  });

  it('drops paths under --flat, and replaces nothing unasked', async () => {
    const { folder } = await received({ 'sub/a.txt': 'new', 'b.txt': 'b' }, { stream: 'cru1' });
    writeFileSync(join(folder, 'a.txt'), 'mine');
    expect(undo(folder, 'undo.mjs', '--flat', 'GIFT.CRU')).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('--overwrite'),
    });
    expect(readdirSync(folder).sort()).toEqual(['GIFT.CRU', 'a.txt', 'b.txt', 'undo.mjs']);
    expect(readFileSync(join(folder, 'a.txt'), 'utf8')).toBe('mine');
  });

  it('refuses what is no uncompressed stream, with status 2', async () => {
    const work = workspace({ a: prose(9000) });
    await work.pack('a.cru');
    for (const [name, why] of [
      ['a.cru', 'compressed'],
      ['tree/a', 'not a CRUSH stream'],
      ['none', 'no such file'],
    ]) {
      expect(undo(work.cwd, SCRIPT, name, 'out')).toMatchObject({ status: 2, stderr: expect.stringContaining(why) });
    }
  });

  it.skipIf(lacksShared).each(['DOTDOT', 'DRIVE', 'ROOTED'])('keeps the real %s.CRU inside the destination', (name) => {
    const folder = scratch();
    expect(undo(folder, SCRIPT, join(SHARED, `archives/crush/${name}.CRU`), 'in/side').status).toBe(0);
    expect(Object.keys(describeTree(folder)).filter((path) => !path.startsWith('in/side/'))).toEqual(['in', 'in/side']);
  });
});
