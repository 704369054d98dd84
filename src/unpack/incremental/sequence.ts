import type { Entry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import type { Increment } from '../../formats/incremental/increment.ts';
import type { Tree } from './tree.ts';

export function outOfSequence(message: string, first: string): CrushError {
  return new CrushError('OUT_OF_SEQUENCE', `the archive is out of sequence: ${message}`, {
    hint: `nothing was changed; ${first}, or pass --ignore-sequence to apply it all the same`,
  });
}

/** Whether the tree already shows all that the archive would do to it. */
export function isApplied({ changes }: Increment, tree: Tree): boolean {
  const done = changes.every(({ path, after }) => tree.has(path, after) || isSpareFolder(path, after, tree));
  return done && changes.some(({ path, before }) => !fits(path, before, tree));
}

/** Throws OUT_OF_SEQUENCE unless the tree is as the archive before this one left it. */
export function checkSequence(increment: Increment, tree: Tree): void {
  const { sequence, trail, changes, deletions, renames } = increment;
  const name = sequence === 0 ? 'the full backup' : `number ${sequence}`;
  const anchored = trail.some(({ path, entry }) => entry && tree.has(path, entry));
  // An empty destination also lacks all that an archive deletes.
  if (isApplied(increment, tree) && (anchored || changes.some(({ after }) => after))) {
    throw outOfSequence(`it is ${name} of its series, and has been applied here already`, 'go on with a later one');
  }
  // An extraction without --incremental has brought the files, and left the deletions to be done.
  const unfinished = renames.length === 0 && deletions.some((entry) => tree.has(entry.path, entry));
  const isDone = (path: string): boolean =>
    unfinished && changes.some((change) => change.path === path && tree.has(path, change.after));
  const isOwnWork = (path: string): boolean =>
    anchored && !changes.some((change) => change.path === path) && isEdited(path, tree);
  const expected = [...trail, ...changes.map(({ path, before }) => ({ path, entry: before }))];
  const wrong = expected.find(({ path, entry }) => !fits(path, entry, tree) && !isDone(path) && !isOwnWork(path));
  const lost = wrong?.path ?? renames.find(({ path }) => !tree.find(path)?.isDirectory())?.path;
  if (lost === undefined) return;
  if (sequence === 0) throw outOfSequence(`it is ${name}, but "${lost}" exists already`, 'choose an empty destination');
  const how = !tree.find(lost) ? 'is missing' : wrong?.entry ? 'is not as that one left it' : 'should not be there';
  throw outOfSequence(
    `it is ${name} of its series and follows ${sequence === 1 ? 'the full backup' : `number ${sequence - 1}`}, but "${lost}" ${how}`,
    'apply the archives of one series in order (--info shows it)',
  );
}

function fits(path: string, entry: Entry | undefined, tree: Tree): boolean {
  return tree.has(path, entry) || isSpareFolder(path, entry, tree);
}

/** A deleted folder stays for as long as it holds somebody's files. */
function isSpareFolder(path: string, entry: Entry | undefined, tree: Tree): boolean {
  return entry === undefined && tree.find(path)?.isDirectory() === true;
}

/** A write gives a file one time for both, where restoring leaves it an older mtime. */
function isEdited(path: string, tree: Tree): boolean {
  const stats = tree.find(path);
  return stats?.isFile() === true && stats.mtimeNs === stats.ctimeNs;
}
