import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { CrushError } from '../../src/base/errors.ts';
import { GiB, MiB } from '../../src/base/limits.ts';
import { inlinePool } from '../../src/base/pool.ts';
import { removeTree, WORK_PREFIX } from '../../src/base/work-folder.ts';
import { listArchive } from '../../src/unpack/list.ts';
import { publicEntry } from '../../src/unpack/public-entry.ts';
import { unpack } from '../../src/unpack/unpack.ts';
import { generator } from '../support/data.ts';
import { scratch } from '../support/run.ts';
import { describeTree } from '../support/tree.ts';
import { BEHIND_CHECKSUMS, mutate } from './mutate.ts';
import { SAMPLES } from './samples.ts';

/** A mutant may well declare a huge sparse file, and is not followed further than this. */
const ENOUGH_BYTES = 8 * MiB;
const DESTINATION = 'two/deep/out';

/** Lists and extracts the bytes. Nothing but the destination may change, and every failure must be a clean one. */
async function open(cwd, name, bytes) {
  const stop = new AbortController();
  const onProgress = ({ done }) => done > ENOUGH_BYTES && stop.abort();
  const options = { archive: name, cwd, tempDir: '.', pool: inlinePool, engine: 'builtin', signal: stop.signal };
  const clean = (error) => {
    if (!(error instanceof CrushError) || error.code === 'INTERNAL') throw error.cause ?? error;
    return { entries: [], warnings: [{ level: 'error', code: error.code }] };
  };
  mkdirSync(join(cwd, DESTINATION), { recursive: true });
  writeFileSync(join(cwd, name), bytes);
  try {
    const listing = await listArchive(options).catch(clean);
    JSON.stringify(listing.entries.map(publicEntry));
    const policy = { destination: DESTINATION, overwrite: true, sameOwner: false, mode: 'u+rwx', onProgress };
    const { warnings } = await unpack({ ...options, ...policy }).catch(clean);
    expect([...listing.warnings, ...warnings].map(({ code }) => code)).not.toContain('internal');
    expect(['.', 'two', 'two/deep'].flatMap((folder) => readdirSync(join(cwd, folder))).sort()).toEqual(
      [name, 'deep', 'out', 'two'].sort(),
    );
    const tree = describeTree(join(cwd, DESTINATION), { times: false });
    expect(Object.keys(tree).filter((path) => path.includes(WORK_PREFIX))).toEqual([]);
    return { tree, succeeded: warnings.every(({ level }) => level === 'notice') };
  } finally {
    removeTree(join(cwd, 'two'));
  }
}

const contentsOf = (tree) => Object.values(tree).flatMap(({ data }) => data || []);

function expectNothingWrong({ tree, succeeded }, right, guards) {
  // The stream is no longer known for one, and comes out as a file.
  if (guards === 'stream') return tree.tree && expectNothingWrong({ tree, succeeded }, right, 'all');
  if (succeeded && (guards === 'all' || guards === 'end')) expect(tree).toEqual(right);
  if (guards !== 'all' && guards !== 'content') return;
  // A link whose type is lost becomes a file that holds its target.
  const known = [...contentsOf(right), ...Object.values(right).map(({ symlink }) => symlink)];
  expect(
    contentsOf(tree).filter((data) => !known.includes(data)),
    'wrong content',
  ).toEqual([]);
}

/** One test for each sample, of `count` mutants. A failure names its seed, which is all that it takes to repeat it. */
export function testMutants(firstSeed, count) {
  it.each(SAMPLES.map((sample) => [sample.title, sample]))(
    'a mutant of %s ends in a clean error or the right output',
    async (_, { name, make, guards, behind }) => {
      const cwd = scratch();
      const whole = await make();
      const right = await open(cwd, name, whole);
      expect(right.succeeded).toBe(name !== 'x.cri');
      const failures = [];
      for (let seed = firstSeed; seed < firstSeed + count; seed++) {
        const sealed = behind && seed % 3 > 0;
        const mutant = await (sealed ? BEHIND_CHECKSUMS[behind] : mutate)(whole, generator(seed));
        const peak = process.resourceUsage().maxRSS;
        try {
          expectNothingWrong(await open(cwd, name, mutant), right.tree, sealed && guards ? 'content' : guards);
          expect((process.resourceUsage().maxRSS - peak) * 1024, 'memory').toBeLessThan(GiB / 4);
        } catch (error) {
          failures.push(`seed ${seed}: ${error.stack.slice(0, 400)}`);
        }
      }
      expect(failures.slice(0, 5)).toEqual([]);
    },
  );
}
