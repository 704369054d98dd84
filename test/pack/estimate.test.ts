import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { inlinePool } from '../../src/base/pool.ts';
import { estimate } from '../../src/pack/estimate/estimate.ts';
import { noise, prose } from '../support/data.ts';
import { workspace } from '../support/packing.ts';
import { series } from '../support/series.ts';

const many = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => [`f${at}`, make(at)]));
const predict = ({ cwd }, archive, options, snapshot) =>
  estimate({ archive, cwd, choices: [{ kind: 'pathspec', text: 'tree' }], pool: inlinePool, ...options }, snapshot);

async function error(tree, archive, options) {
  const work = workspace(tree);
  const guess = await predict(work, archive, { tempDir: 'nowhere', ...options });
  expect(work.names()).toEqual(['tree']);
  expect(guess.estimatedSeconds).toBeGreaterThan(0);
  const { archiveBytes, files, originalBytes } = await work.pack(archive, { verify: false, ...options });
  expect(guess).toMatchObject({ files, originalBytes });
  return Math.abs(guess.estimatedBytes / archiveBytes - 1);
}

describe('a small job', () => {
  it.each(['x.zip', 'x.cru', 'x.tar.gz', 'x.lzh'])('is packed whole into nothing, as %s', async (archive) => {
    expect(
      await error(
        many(5, (at) => prose(9000, at + 1)),
        archive,
        { engine: 'builtin' },
      ),
    ).toBeLessThan(0.01);
  });

  it('is only what has changed, under a snapshot, which stays as it is', async () => {
    const work = series({ a: noise(5000) });
    await work.backup();
    const before = work.read('snap');
    expect(await predict(work, 'x.zip', {}, 'snap')).toMatchObject({ files: 0 });
    expect(work.read('snap')).toEqual(before);
  });
});

describe('a sample', () => {
  const fast = { effort: 'fast', compare: false };
  const edited = (at) => noise(100_000, 1 + (at % 10)).fill(at, 500 * at, 500 * at + 20);

  it.each([
    ['copies and near copies', () => many(60, edited), 'x.cru'],
    ['text beside noise', () => many(40, (at) => (at % 4 ? prose : noise)(80_000, at + 1)), 'x.zip'],
    ['one large file that repeats itself', () => ({ f: Buffer.concat(Array(5).fill(noise(1_100_000))) }), 'x.zip'],
    ['copies that a tarball cannot share', () => many(30, edited), 'x.tar.gz'],
    ['compressed files', () => many(30, (at) => gzipSync(noise(80_000, at + 1))), 'x.zip'],
  ])('comes near for %s', async (_, tree, archive) => {
    expect(await error(tree(), archive, fast)).toBeLessThan(0.2);
  });

  it('copes with nothing but zeros', async () => {
    const { estimatedBytes } = await predict(workspace({ f: Buffer.alloc(5e6) }), 'x.zip');
    expect(estimatedBytes).toBeLessThan(20_000);
  });
});
