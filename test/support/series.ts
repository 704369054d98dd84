import fs from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { inlinePool } from '../../src/base/pool.ts';
import { packIncrement } from '../../src/pack/snapshot/pack-increment.ts';
import { applyIncrement } from '../../src/unpack/incremental/apply.ts';
import { workspace } from './packing.ts';
import { describeTree } from './tree.ts';

/** A workspace whose `tree/` is backed up as `0.zip`, `1.zip` and so on, and restored in `out/`. */
export function series(tree) {
  const work = workspace(tree);
  const { cwd, root } = work;
  const shared = { cwd, pool: inlinePool };
  let made = 0;
  const self = {
    ...work,
    at: (path) => join(root, path),
    out: (path = '') => join(cwd, 'out/tree', path),
    move: (from, to) => fs.renameSync(join(root, from), join(root, to)),
    remove: (path) => fs.rmSync(join(root, path), { recursive: true }),
    /** The result, with the paths of what was `stored`, folders apart. */
    async backup(options = {}) {
      const stored = [];
      const onStored = ({ path, type }) => type === 'folder' || stored.push(path.slice('tree/'.length));
      const choices = [{ kind: 'pathspec', text: 'tree' }];
      const job = { ...shared, archive: `${made++}.zip`, compare: false, index: false, choices, onStored, ...options };
      return { ...(await packIncrement('snap', job)), stored };
    },
    apply: (number, options = {}) =>
      applyIncrement({ ...shared, archive: `${number}.zip`, destination: 'out', ...options }),
    /** Backs up, applies, and checks that the restored tree is the original and nothing more. */
    async step(options) {
      const result = await self.backup(options);
      expect((await self.apply(made - 1)).warnings).toEqual([]);
      self.expectRestored();
      return result;
    },
    expectRestored() {
      expect(describeTree(self.out())).toEqual(describeTree(root));
      expect(fs.readdirSync(join(cwd, 'out'))).toEqual(['tree']);
    },
  };
  return self;
}
