import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { CrushError } from '../../src/base/errors.ts';
import { inlinePool } from '../../src/base/pool.ts';
import { pack } from '../../src/pack/pack.ts';
import { unpack } from '../../src/unpack/unpack.ts';
import { scratch } from './run.ts';
import { describeTree, makeTree } from './tree.ts';

/** A scratch folder with the tree in `tree/`, and the runs on it. They use no workers, so that mocks reach them. */
export function workspace(tree) {
  const cwd = scratch();
  const root = makeTree(join(cwd, 'tree'), tree);
  let extractions = 0;
  return {
    cwd,
    root,
    names: () => readdirSync(cwd).sort(),
    read: (name) => readFileSync(join(cwd, name)),
    write: (name, bytes) => writeFileSync(join(cwd, name), bytes),
    pack: (archive, options = {}) =>
      pack({ archive, cwd, choices: [{ kind: 'pathspec', text: 'tree' }], pool: inlinePool, ...options }),
    /** The result, with the `tree` that came back. */
    async unpack(archive, options = {}) {
      const destination = join(cwd, `out-${extractions++}`);
      makeTree(destination, { '.': { folder: true } });
      const result = await unpack({ archive, cwd, destination, pool: inlinePool, ...options });
      const back = readdirSync(destination).includes('tree') ? describeTree(join(destination, 'tree')) : {};
      return { ...result, tree: back, errors: result.warnings.filter(({ level }) => level === 'error') };
    },
  };
}

/** Extracts these bytes as the archive; a run that fails cleanly gives no tree and one error. */
export async function attempt(work, archive, bytes) {
  work.write(archive, bytes);
  return work.unpack(archive).catch((error) => {
    expect(error).toBeInstanceOf(CrushError);
    expect(error.code).not.toBe('INTERNAL');
    return { tree: {}, errors: [error] };
  });
}
