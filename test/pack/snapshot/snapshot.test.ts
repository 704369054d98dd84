import fs from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { describe, expect, it, vi } from 'vitest';
import { decodeSnapshot } from '../../../src/formats/incremental/snapshot.ts';
import { series } from '../../support/series.ts';
import { describeTree, makeTree } from '../../support/tree.ts';

const TREE = { 'a/1': 'one', 'a/sub/2': 'two', 'b/3': 'three', top: 'top', link: { symlink: 'top' } };
const only = (...texts) => ({ choices: texts.map((text) => ({ kind: 'pathspec', text })) });

async function started(tree = TREE) {
  const work = series(tree);
  await work.step();
  return work;
}

describe('what the next archive holds', () => {
  it('is nothing where nothing has changed', async () => {
    const work = await started();
    expect(await work.step()).toMatchObject({ stored: [], increment: { sequence: 1, deletions: 0, renames: 0 } });
  });

  it('is a file that has changed behind its size and time, or only in its mode', async () => {
    const work = await started({ same: { data: 'old', mtime: 1e9 }, mode: 'x', other: 'y' });
    makeTree(work.root, { same: { data: 'new', mtime: 1e9 } });
    fs.chmodSync(work.at('mode'), 0o600);
    expect((await work.step()).stored).toEqual(['mode', 'same']);
  });

  it('is every name of a file that gains a link, loses one or changes', async () => {
    const work = await started();
    fs.linkSync(work.at('a/1'), work.at('b/twin'));
    expect((await work.step()).stored).toEqual(['a/1', 'b/twin']);
    fs.appendFileSync(work.at('b/twin'), 'more');
    await work.step();
    work.remove('a/1');
    expect((await work.step()).stored).toEqual(['b/twin']);
  });

  it('is the target too of a link that is chosen for the first time', async () => {
    const work = series({ 'a/1': 'one', 'b/twin': { hardlink: 'a/1' } });
    await work.backup(only('tree/a'));
    await work.apply(0);
    expect((await work.step()).stored).toEqual(['a/1', 'b/twin']);
  });

  it('follows changes of type', async () => {
    const work = await started();
    for (const path of ['a', 'b', 'top', 'link']) work.remove(path);
    makeTree(work.root, { a: 'a file', b: { symlink: 'top' }, 'top/3': 'below', 'link/x': 'x' });
    await work.step();
  });

  it.each([
    ['renamed', 'a>c'],
    ['renamed within a renamed one', 'a>c c/sub>c/other'],
    ['swapped', 'a>t b>a t>b'],
    ['turned inside out', 'a/sub>t a>t/sub t>a'],
    ['put in the place of another', 'b>../gone a>b'],
    ['taken out of a deleted one', 'a/sub>b/sub a>../gone'],
  ])('is no content of a folder that was %s', async (_, moves) => {
    const work = await started();
    for (const move of moves.split(' ')) work.move(...move.split('>'));
    expect((await work.step()).stored).toEqual([]);
    expect((await work.step()).increment).toMatchObject({ deletions: 0, renames: 0 });
  });

  it('is a file that changed while the last was made', async () => {
    const work = series(TREE);
    const adjust = async (recipe) => {
      fs.writeFileSync(work.at('top'), 'TOP');
      return recipe;
    };
    await work.backup({ adjust });
    await work.apply(0);
    expect((await work.step()).stored).toEqual(['top']);
  });

  it('is a file whose stamp was too young to be trusted', async () => {
    const work = series({ young: 'x' });
    const clock = vi.spyOn(Date, 'now').mockReturnValue(Math.floor(fs.statSync(work.at('young')).ctimeMs));
    await work.backup().finally(() => clock.mockRestore());
    expect((await work.backup()).stored).toEqual(['young']);
    expect((await work.backup()).stored).toEqual([]);
  });

  it('brings the tree back after any changes', async () => {
    const path = fc
      .array(fc.constantFrom('a', 'b', 'sub'), { minLength: 1, maxLength: 3 })
      .map((parts) => parts.join('/'));
    const change = fc.tuple(fc.constantFrom('write', 'write', 'move', 'move', 'remove', 'link', 'symlink'), path, path);
    const rounds = fc.array(fc.array(change, { minLength: 4, maxLength: 12 }), { minLength: 3, maxLength: 3 });
    const property = fc.asyncProperty(rounds, async (all) => {
      const work = await started();
      const actions = {
        write: (a, b) => makeTree(work.root, { [`${a}/${b.length}`]: b }),
        move: work.move,
        remove: work.remove,
        link: (a, b) => fs.linkSync(work.at('top'), work.at(`${a}/${b.length}`)),
        symlink: (a) => fs.symlinkSync('nowhere', work.at(a)),
      };
      for (const changes of all) {
        for (const [action, a, b] of changes) {
          try {
            actions[action](a, b);
          } catch {}
        }
        await work.step();
      }
    });
    await fc.assert(property, { seed: 8, numRuns: 8 });
  });
});

describe('what is not a deletion', () => {
  it('is an exclusion or a narrower choice, though a real one among them is found', async () => {
    const work = await started();
    const except = { choices: [...only('tree').choices, { kind: 'except', text: 'sub' }] };
    expect((await work.backup(except)).increment.deletions).toBe(0);
    expect((await work.backup(only('tree/b'))).increment.deletions).toBe(0);
    expect(
      (await work.backup({ cwd: work.cwd, choices: [{ kind: 'directory', path: 'tree' }, ...only('a').choices] }))
        .increment,
    ).toMatchObject({ deletions: 0, renames: 0 });
    work.remove('top');
    expect(await work.backup()).toMatchObject({ stored: [], increment: { deletions: 1 } });
  });

  it('is what an exclusion hides in a renamed folder', async () => {
    const work = await started();
    work.move('a', 'c');
    await work.step({ choices: [...only('tree').choices, { kind: 'except', text: 'sub' }] });
    expect((await work.step()).stored).toEqual([]);
  });
});

describe('the snapshot', () => {
  it('stays as it was when the run fails', async () => {
    const work = await started();
    const before = work.read('snap');
    work.remove('top');
    const stop = new AbortController();
    const onProgress = ({ stage }) => stage === 'select' || stop.abort();
    makeTree(work.root, { fresh: 'new' });
    await expect(work.backup({ signal: stop.signal, onProgress })).rejects.toMatchObject({ code: 'ABORTED' });
    expect(work.read('snap')).toEqual(before);
    expect(work.names()).toEqual(['0.zip', 'out', 'snap', 'tree']);
  });

  it('is never stored, also behind a link', async () => {
    const work = series({ file: 'x', real: '' });
    fs.symlinkSync('tree/real', join(work.cwd, 'snap'));
    expect((await work.backup()).stored).toEqual(['file']);
    expect(decodeSnapshot(fs.readFileSync(work.at('real'))).sequence).toBe(0);
  });

  it('is refused if it is damaged anywhere, or is some other file', async () => {
    const work = await started();
    const good = work.read('snap');
    for (let at = 0; at < good.length; at += 7) {
      for (const bad of [good.subarray(0, at + 1), good.map((byte, index) => (index === at ? byte ^ 4 : byte))]) {
        if (bad.equals(good)) continue;
        work.write('snap', bad);
        await expect(work.backup()).rejects.toMatchObject({ message: expect.stringMatching(/"snap" (is|was)/) });
      }
    }
  });

  it.each([{ archive: 'x.tar.gz' }, { stream: 'cru1' }, { move: true }])('is refused with %j', async (options) => {
    const work = series(TREE);
    await expect(work.backup(options)).rejects.toMatchObject({ code: 'BAD_OPTION' });
    expect(work.names()).toEqual(['tree']);
    expect(Object.keys(describeTree(work.root))).toContain('top');
  });
});
