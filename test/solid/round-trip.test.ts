import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { noise, prose } from '../support/data.ts';
import { workspace } from '../support/packing.ts';
import { describeTree } from '../support/tree.ts';

const KiB = 1024;

/** Few seeds, so that files share stretches, and some are equal. */
const stretch = fc
  .tuple(
    fc.constantFrom(prose, noise, (length) => Buffer.alloc(length)),
    fc.constantFrom(0, 1, 300, 5000, 40_000),
    fc.nat(2),
  )
  .map(([make, length, seed]) => make(length, seed));
const content = fc.array(stretch, { maxLength: 4 }).map((stretches) => Buffer.concat(stretches));
const data = fc.oneof(
  { weight: 4, arbitrary: content },
  content.map((bytes) => gzipSync(bytes)),
  fc.tuple(content, content).map(([a, b]) => Buffer.from(zipSync({ a, 'b.gz': gzipSync(b) }, { mtime: 1e12 }))),
);
const mtime = fc.integer({ min: 1, max: 2 ** 31 - 1 });
const name = fc.constantFrom('a', 'B.txt', 'é', 'e\u0301', '한글', 'a\udcfe', 'new\nline', '-r', 'x\\y', '.dot');
const node = fc.oneof(
  { weight: 6, arbitrary: fc.record({ data, mtime, mode: fc.constantFrom(0o644, 0o755, 0o400) }) },
  fc.record({ folder: fc.constant(true), mtime, mode: fc.constantFrom(0o755, 0o700) }),
  fc.record({ symlink: name, mtime }),
  fc.constant('hardlink'),
);
const trees = fc
  .array(fc.tuple(fc.array(name, { maxLength: 2 }), name, node), { minLength: 1, maxLength: 14 })
  .map((nodes) => {
    const tree = { first: prose(90_000, 1) };
    for (const [at, [folders, base, what]] of nodes.entries()) {
      tree[[...folders, `${base}${at}`].join('/')] = what === 'hardlink' ? { hardlink: 'first' } : what;
    }
    return tree;
  });

describe('a random tree comes back', () => {
  it.each([
    ['a.zip', { compare: false }],
    ['a.zip', {}],
    ['a.cru', { effort: 'fast' }],
    ['a.cru', { archiver: 'none' }],
    ['a.lzh', { engine: 'builtin', compare: false }],
    ['a.tar.gz', {}],
  ])('from %s with %j', async (archive, options) => {
    const roundTrip = async (tree, blockSize) => {
      const work = workspace(tree);
      const packed = await work.pack(archive, { ...options, blockSize });
      const back = await work.unpack(archive);
      expect([...packed.warnings, ...back.warnings]).toEqual([]);
      expect(back.tree).toEqual(describeTree(work.root));
    };
    const blockSizes = fc.constantFrom(4 * KiB, 32 * KiB, 200 * KiB, undefined);
    await fc.assert(fc.asyncProperty(trees, blockSizes, roundTrip), { seed: 1994, numRuns: 12 });
  });
});

describe('solidifying', () => {
  const bare = { archiver: 'none', blockSize: 256 * KiB };

  it('stores equal files once, however far apart their names are', async () => {
    const tree = {};
    for (const folder of ['a', 'm', 'z']) for (let n = 0; n < 50; n++) tree[`${folder}/${n}`] = noise(12_000, n);
    const { solidBytes, stages } = await workspace(tree).pack('a', bare);
    expect(stages.blocks).toBeGreaterThan(2);
    expect(solidBytes).toBeLessThan(1.03 * 50 * 12_000);
  });

  it('stores what large files share once, across blocks', async () => {
    const common = noise(2000 * KiB);
    const work = workspace({ a: common, b: Buffer.concat([noise(777, 2), common, noise(999, 3)]) });
    expect((await work.pack('a', bare)).solidBytes).toBeLessThan(1.15 * common.length);
    const onlyB = await work.unpack('a.cru', { choices: [{ kind: 'pathspec', text: 'b' }] });
    expect(onlyB.tree).toEqual({ b: describeTree(work.root).b });
    expect((await work.unpack('-', { stdin: [work.read('a.cru')] })).tree).toEqual(describeTree(work.root));
  });

  it('brings versions of a file into one block, where their repeats are taken out', async () => {
    const tree = {};
    for (const version of [1, 2, 3]) {
      for (let n = 0; n < 40; n++)
        tree[`v${version}/${n}`] = Buffer.concat([noise(15_000, n), noise(50, 100 * version + n)]);
    }
    expect((await workspace(tree).pack('a', bare)).solidBytes).toBeLessThan(1.3 * 40 * 15_000);
  });

  it('gives the same bytes for the same tree under --reproducible, whatever the threads', async () => {
    const work = workspace({ a: prose(900_000), b: noise(700_000), c: prose(500_000, 2) });
    const made = async (threads) => {
      await work.pack('a.zip', {
        reproducible: true,
        overwrite: true,
        compare: false,
        pool: undefined,
        threads,
        blockSize: 512 * KiB,
      });
      return work.read('a.zip');
    };
    expect((await made(1)).equals(await made(3))).toBe(true);
  });
});
