import { createHash } from 'node:crypto';
import { rmSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { SAVING_STEPS } from '../../../src/base/analysis.ts';
import { inlinePool } from '../../../src/base/pool.ts';
import { analyseRun } from '../../../src/pack/survey/analyse.ts';
import { sampleOf } from '../../../src/pack/survey/sample.ts';
import { workspace } from '../../support/packing.ts';

const noise = (seed, bytes) => createHash('shake256', { outputLength: bytes }).update(String(seed)).digest();
const text = (seed, length) => noise(seed, length / 2).toString('hex');
const files = (count, make) => Object.fromEntries(Array.from({ length: count }, (_, at) => make(at)));

async function analysed(tree, options = {}, meanwhile = () => {}) {
  const work = workspace(tree);
  let recipe: unknown;
  const adjust = async (seen) => {
    recipe = seen;
    return seen;
  };
  const result = await work.pack('x.zip', { ...options, adjust });
  meanwhile(work);
  const warnings = [];
  const onWarning = (warning) => warnings.push(warning);
  return { result, warnings, ...(await analyseRun(recipe, result, { pool: inlinePool, onWarning })) };
}

const saved = (savings) => SAVING_STEPS.reduce((total, step) => total + savings[step], 0);

it.each([
  ['duplicates', files(4, (at) => [`${at}.txt`, text(0, 40_000)])],
  ['joining', files(40, (at) => [`${at}.txt`, text(0, 1000) + at])],
  ['unwrapping', files(3, (at) => [`${at}.gz`, gzipSync(text(at + 1, 100 + 700 * at) + text(0, 9000))])],
  ['order', files(16, (at) => [`${100 + at}.txt`, text(at % 8, 8000) + at])],
  ['farRepeats', { 'one.txt': text(0, 50_000).repeat(2) }],
])('credits %s where that is the cause, and the steps add up', async (cause, tree) => {
  const { result, savings } = await analysed(tree);
  expect(savings).toMatchObject({ plainBytes: result.plainBytes, estimated: false });
  expect(saved(savings)).toBe(result.plainBytes - result.solidBytes);
  expect(savings[cause]).toBeGreaterThan(0.8 * saved(savings));
});

it('labels what it has scaled from a sample', async () => {
  const tree = files(40, (at) => [
    `${at % 4}/${at >> 2}.bin`,
    Buffer.concat([noise(at >> 2, 9000), Buffer.alloc(1e6)]),
  ]);
  const { result, savings, types } = await analysed(tree, { effort: 'fast' });
  expect([savings.estimated, types[0].estimated]).toEqual([true, true]);
  expect(saved(savings)).toBe(result.plainBytes - result.solidBytes);
});

it('groups the smaller types, and loses no file', async () => {
  const { types } = await analysed(files(12, (at) => [at ? `f.E${at}` : 'f', text(at, 400 - 2 * at)]));
  expect(types.map(({ type }) => type).join(' ')).toBe('(none) .e1 .e2 .e3 .e4 .e5 .e6 (other)');
  expect(types.at(-1).files).toBe(5);
});

it('gives only the types when the files have gone', async () => {
  const { savings, types, warnings } = await analysed({ a: 'a', b: 'b' }, {}, ({ root }) => rmSync(`${root}/a`));
  expect([savings, types, warnings]).toMatchObject([undefined, [{ files: 2 }], [{ code: 'no-analysis' }]]);
});

it('keeps files of one name together in a sample', () => {
  const entries = Array.from({ length: 300 }, (_, at) => ({ path: `${at % 3}/${at % 100}`, type: 'file', size: 0 }));
  const sample = sampleOf(entries, 30 * 1024);
  expect([sample.length, new Set(sample.map(({ path }) => path.slice(2))).size]).toEqual([30, 10]);
});
