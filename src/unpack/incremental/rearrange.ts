import { chmodSync, mkdirSync, renameSync, rmdirSync, unlinkSync } from 'node:fs';
import type { Entry } from '../../base/entry.ts';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { byPath, comparePaths } from '../../base/names.ts';
import { breathe, type Run } from '../../base/run.ts';
import type { Increment } from '../../formats/incremental/increment.ts';
import { namesIn } from '../../select/disk.ts';
import { parentOf } from '../restore/folders.ts';
import type { Journal } from './journal.ts';
import type { Tree } from './tree.ts';

export interface Rearranged {
  deleted: number;
  renamed: number;
}

/** Deletes and renames. Each step can be repeated, so a run that stopped anywhere can be run again. */
export async function rearrange(increment: Increment, tree: Tree, journal: Journal, run: Run): Promise<Rearranged> {
  const moves = increment.renames.map((rename, at) => ({ ...rename, at }));
  const done = { deleted: 0, renamed: 0 };
  if (!journal.isCleared) {
    // What is in a folder goes before the folder does, so every old path still holds when its turn comes.
    for (const step of [...increment.deletions, ...moves].sort(byPath).reverse()) {
      await breathe(run.signal);
      if ('to' in step) attempt('rename', step.path, () => park(step.path, journal.slot(step.at), tree, run));
      else if (attempt('delete', step.path, () => remove(step, tree, run))) done.deleted++;
    }
    journal.markCleared();
  }
  for (const { path, to, at } of moves.sort((a, b) => comparePaths(a.to, b.to))) {
    await breathe(run.signal);
    const slot = journal.slot(at);
    if (!tree.find(slot)) continue;
    attempt('rename', path, () => moveInto(slot, to, tree));
    done.renamed++;
  }
  return done;
}

function attempt<T>(verb: string, path: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw toCrushError(error, `${verb} "${path}"`, path);
  }
}

function remove(entry: Entry, tree: Tree, run: Run): boolean {
  const { path, type } = entry;
  if (!tree.find(path)) return false;
  const keep = (level: 'notice' | 'warning', why: string): false => {
    run.warn({ level, code: 'not-deleted', message: `"${path}" was not deleted: ${why}`, path });
    return false;
  };
  if (!tree.has(path, entry)) return keep('warning', 'it is not the one that was backed up');
  try {
    tree.unlocked(path, () => (type === 'folder' ? rmdirSync : unlinkSync)(tree.onDisk(path)));
    return true;
  } catch (error) {
    if (!['ENOTEMPTY', 'EEXIST'].includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
    return keep('notice', 'it holds other files');
  }
}

function park(path: string, slot: string, tree: Tree, run: Run): void {
  if (tree.find(slot)) return;
  if (tree.find(path)?.isDirectory()) move(path, slot, tree);
  else run.warn({ level: 'warning', code: 'not-renamed', message: `there is no folder "${path}" to rename`, path });
}

/** A folder can change its parent only while it is writable itself. */
function move(from: string, to: string, tree: Tree): void {
  const stats = tree.find(from)!;
  const mode = Number(stats.mode);
  const locked = stats.isDirectory() && (mode & 0o200) === 0;
  const rename = (): void => {
    if (locked) chmodSync(tree.onDisk(from), mode | 0o200);
    renameSync(tree.onDisk(from), tree.onDisk(to));
    if (locked) chmodSync(tree.onDisk(to), mode);
  };
  tree.unlocked(from, () => tree.unlocked(to, rename));
}

/** A folder that stands in the way holds somebody's files, so the two are joined; nothing is replaced. */
function moveInto(from: string, to: string, tree: Tree): void {
  ensureFolder(parentOf(to), tree);
  if (!tree.find(to)) {
    move(from, to, tree);
    return;
  }
  if (!tree.find(from)?.isDirectory() || !tree.find(to)?.isDirectory()) throw inTheWay(to);
  for (const name of namesIn(`${tree.root}/${from}`)) moveInto(`${from}/${name}`, `${to}/${name}`, tree);
  tree.unlocked(from, () => rmdirSync(tree.onDisk(from)));
}

function ensureFolder(path: string, tree: Tree): void {
  if (path === '' || tree.find(path)?.isDirectory()) return;
  if (tree.find(path)) throw inTheWay(path);
  ensureFolder(parentOf(path), tree);
  tree.unlocked(path, () => mkdirSync(tree.onDisk(path)));
}

function inTheWay(path: string): CrushError {
  return new CrushError('EXISTS', `"${path}" is in the way of a renamed folder`, {
    hint: 'move it away, and run the same command again',
    path,
  });
}
