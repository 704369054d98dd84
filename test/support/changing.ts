import fs from 'node:fs';
import { join } from 'node:path';
import { inlinePool } from '../../src/base/pool.ts';
import { convert } from '../../src/pack/convert/convert.ts';
import { deleteMembers } from '../../src/pack/update/delete.ts';
import { update } from '../../src/pack/update/update.ts';
import { listArchive } from '../../src/unpack/list.ts';
import { workspace } from './packing.ts';
import { describeTree, makeTree } from './tree.ts';

const choicesOf = (paths) => paths.map((text) => ({ kind: 'pathspec', text }));

/** A workspace whose archives can be updated, deleted from and converted. */
export function changingWorkspace(tree) {
  const work = workspace(tree);
  const common = { cwd: work.cwd, pool: inlinePool };
  let clock = Math.floor(Date.now() / 1000);
  return {
    ...work,
    onDisk: (options) => describeTree(work.root, options),
    remove: (name) => fs.rmSync(join(work.cwd, name), { recursive: true }),
    rename: (from, to) => fs.renameSync(join(work.cwd, from), join(work.cwd, to)),
    /** Writes a file of the tree as a new inode, with a time later than all before. */
    put(path, data) {
      clock += 10;
      fs.rmSync(join(work.root, path), { force: true });
      makeTree(work.root, { [path]: { data, mtime: clock } });
    },
    update: (archive, options) => update({ ...common, archive, choices: choicesOf(['tree']), ...options }),
    delete: (archive, paths, options) => deleteMembers({ ...common, archive, choices: choicesOf(paths), ...options }),
    convert: (patterns, options) => convert({ ...common, patterns: [patterns].flat(), overwrite: true, ...options }),
    list: (archive) => listArchive({ ...common, archive }),
  };
}

/** A described tree without its folders, whose times change as files come and go. */
export function filesIn(tree) {
  return Object.fromEntries(Object.entries(tree).filter(([, { mode }]) => !mode.startsWith('4')));
}
