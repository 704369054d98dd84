import { basename, dirname, join, sep } from 'node:path';
import { withoutExtension } from '../../../adapters/extensions.ts';
import { throwIfAborted } from '../../base/run.ts';
import { type PlacedPathspec, readChoices } from '../../select/choices.ts';
import { realLocation, realPath, workingFolder } from '../../select/disk.ts';
import { findFile, foldersOf, splitPattern } from '../../select/pathspec.ts';
import { hasWildcards } from '../../select/patterns.ts';
import { finalPath } from '../commit/commit.ts';
import type { PackOptions } from '../options.ts';
import { resolveTarget } from '../target.ts';

/** Where on the disk a job may look and write. Paths are real, and in lower case to be safe on every file system. */
export interface Footprint {
  /** Files, and folders with all that is in them. */
  reads: string[];
  /** Every name that it may write, its index and volumes too, begins with one of these. */
  writes: string[];
}

/** Undefined if that cannot be told, or if the job deletes. */
export async function footprintOf(options: PackOptions, signal: AbortSignal): Promise<Footprint | undefined> {
  const { move, dereference, dateRanges, newerMtime, mtime, encoding } = options;
  // A date may be that of a file.
  const dates = [...(dateRanges ?? []), newerMtime ?? '', mtime ?? ''];
  if (move || dereference || dates.some((date) => /(?:^|[:=])[./]/.test(date))) return undefined;
  try {
    const wishes = await readChoices(options.choices, { cwd: workingFolder(options.cwd), encoding, signal });
    const roots = wishes.everything ? [[wishes.folder]] : wishes.pathspecs.map(rootsOf);
    if (roots.some((found) => found.length === 0)) return undefined;
    const archive = resolveTarget(options).path as string;
    return {
      reads: roots.flat().flatMap((path) => [realLocation(path).toLowerCase(), realPath(path).toLowerCase()]),
      writes: [archive, finalPath(archive)].map((path) => stemOf(realLocation(path)).toLowerCase()),
    };
  } catch {
    // The job itself will say what is wrong.
    throwIfAborted(signal);
    return undefined;
  }
}

/** None for a name that is not there yet, which may be an earlier job's archive. */
function rootsOf({ text, folder }: PlacedPathspec): string[] {
  const named = findFile(folder, text);
  if (named !== undefined || !hasWildcards(text)) return named === undefined ? [] : [named];
  return foldersOf(splitPattern(text).head, folder, false).map(({ source }) => source);
}

function stemOf(archive: string): string {
  return join(dirname(archive), `${withoutExtension(basename(archive)).split('.')[0]}.`);
}

/** Whether the outcome of two jobs could depend on which runs first. */
export function interfere(a: Footprint, b: Footprint): boolean {
  return touches(a, b) || touches(b, a);
}

function touches({ writes }: Footprint, other: Footprint): boolean {
  const reaches = (root: string, stem: string): boolean =>
    root.startsWith(stem) || stem.startsWith(root.endsWith(sep) ? root : root + sep);
  return writes.some((stem) => other.writes.includes(stem) || other.reads.some((root) => reaches(root, stem)));
}
