import { describe, expect, it } from 'vitest';
import { secondsToNs } from '../../../src/base/entry.ts';
import { byPath } from '../../../src/base/names.ts';
import { tarLayout } from '../../../src/formats/tar/layout.ts';
import { generator } from '../../support/data.ts';
import { describeTree } from '../../support/tree.ts';
import { extract, lacksTars, tarOf } from './support.ts';

function randomTree(seed, count) {
  const next = generator(seed);
  const pick = (list) => list[next() % list.length];
  const entries = [];
  const of = (type) => entries.filter((entry) => entry.type === type);
  for (let n = 0; n < count; n++) {
    const parent = pick([undefined, ...of('folder')]);
    const type = pick(['folder', 'folder', 'file', 'file', 'file', 'file', 'symlink', 'hardlink', 'fifo']);
    const path = `${parent ? `${parent.path}/` : ''}${pick(['a', 'a-', 'b.'])}${n}`;
    const mode = type === 'folder' ? pick([0o755, 0o555, 0o700, 0o500, 0o750]) : pick([0o644, 0o444, 0o755]);
    entries.push({ path, type, mode, mtimeNs: secondsToNs(1e9 + n) });
  }
  entries.sort(byPath);
  const files = [];
  for (const entry of entries) {
    if (entry.type === 'symlink') entry.target = pick(['near', '../up', '/nowhere/absolute']);
    if (entry.type === 'hardlink' && files.length === 0) entry.type = 'file';
    if (entry.type === 'hardlink') {
      const { path, mode, mtimeNs } = pick(files);
      Object.assign(entry, { target: path, mode, mtimeNs });
    }
    if (entry.type === 'file') files.splice(next() % (files.length + 1), 0, Object.assign(entry, { data: entry.path }));
  }
  return { entries, files };
}

const FILE_TYPE_BITS = { file: 0o100000, hardlink: 0o100000, folder: 0o40000, symlink: 0o120000, fifo: 0o10000 };
const literals = (paths) =>
  paths.map((path) => (path.endsWith('/') ? { path: path.slice(0, -1), type: 'folder' } : { path, type: 'file' }));
const layOut = (paths, order) => tarLayout(literals(paths), literals(order)).map(({ path }) => path);

describe('tarLayout', () => {
  it('is path order when the files are', () => {
    expect(layOut(['a/', 'a/1', 'b/', 'c'], ['a/1', 'c'])).toEqual(['a', 'a/1', 'b', 'c']);
  });

  it('names a folder once if its files stay together', () => {
    expect(layOut(['a/', 'a/1', 'a/2', 'b/', 'b/1'], ['b/1', 'a/2', 'a/1'])).toEqual(['b', 'b/1', 'a', 'a/2', 'a/1']);
  });

  it('repeats only the folders that the files return to', () => {
    expect(layOut(['a/', 'a/1', 'a/2', 'b/', 'b/1'], ['a/1', 'b/1', 'a/2'])).toEqual('a a/1 b b/1 a/2 a'.split(' '));
  });

  describe.skipIf(lacksTars).each(['tar', 'bsdtar'])('under %s, not as root', (program) => {
    it.each([1, 2, 3, 4, 5, 6, 7, 8])('restores random tree %i with its modes and times', async (seed) => {
      const { entries, files } = randomTree(seed, seed * 15);
      const restored = describeTree(extract(program, await tarOf(tarLayout(entries, files)), seed % 2 ? '022' : '002'));
      const expected = entries.map(({ path, type, mode, mtimeNs, target, data }) => [
        path,
        {
          mode: (FILE_TYPE_BITS[type] | (type === 'symlink' ? 0o777 : mode)).toString(8),
          mtime: Number(mtimeNs / 1_000_000_000n),
          ...(type === 'file' ? { data } : target && { [type]: target }),
        },
      ]);
      expect(restored).toEqual(Object.fromEntries(expected));
    });
  });
});
