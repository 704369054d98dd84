import { lstatSync } from 'node:fs';
import { resolve } from 'node:path';
import type { EntryType, SourceEntry } from '../../base/entry.ts';
import { diskPath } from '../../base/names.ts';
import { breathe } from '../../base/run.ts';
import type { Rename } from '../../formats/incremental/increment.ts';
import type { KnownEntry } from '../../formats/incremental/snapshot.ts';
import { parentOf } from '../../unpack/restore/folders.ts';
import { findMoves, isAbsence, type Moves, sameStamp } from './renames.ts';

export interface Comparison {
  /** In path order. */
  toStore: SourceEntry[];
  deletions: KnownEntry[];
  renames: Rename[];
  /** What is not deleted, by its path after the renames. */
  survivors: Map<string, KnownEntry>;
}

interface Trees extends Moves {
  known: Map<string, KnownEntry>;
  current: Map<string, SourceEntry>;
  /** The folders above the current entries, chosen or not. */
  parents: Set<string>;
  cwd: string;
}

/** What has happened to the entries since the snapshot. Both lists are in path order. */
export async function compareWithSnapshot(
  known: readonly KnownEntry[],
  entries: readonly SourceEntry[],
  cwd: string,
  signal: AbortSignal,
): Promise<Comparison> {
  const current = byItsPath(entries);
  const moves = findMoves(known, current);
  const trees = { ...moves, known: byItsPath(known), current, parents: foldersAbove(current.keys()), cwd };
  const deletions: KnownEntry[] = [];
  const survivors = new Map<string, KnownEntry>();
  for (const old of known) {
    await breathe(signal);
    const survivor = survivorOf(old, trees);
    if (survivor) survivors.set(survivor.path, survivor);
    else deletions.push(old);
  }
  const { renames } = moves;
  const changed = new Set(renames.map(({ to }) => to));
  for (const entry of entries) {
    if (isUnchanged(survivors.get(entry.path), entry)) continue;
    changed.add(entry.path);
    if (entry.type === 'hardlink') changed.add(entry.target as string);
  }
  // A link can join only a file of its own archive, so the names of one file are stored together.
  for (const { path, type, target = '' } of entries) if (type === 'hardlink' && changed.has(target)) changed.add(path);
  // Restoring disturbs the time of each folder in which it works.
  const vacated = [...deletions, ...renames].map(({ path }) => `${moves.placeOf(parentOf(path)) ?? ''}/`);
  const disturbed = foldersAbove([...changed, ...vacated]);
  const toStore = entries.filter(({ path, type }) => changed.has(path) || (type === 'folder' && disturbed.has(path)));
  return { toStore, deletions, renames, survivors };
}

export function byItsPath<T extends { path: string }>(entries: readonly T[]): Map<string, T> {
  return new Map(entries.map((entry) => [entry.path, entry]));
}

function foldersAbove(paths: Iterable<string>): Set<string> {
  const folders = new Set(['']);
  for (const path of paths) for (let up = parentOf(path); !folders.has(up); up = parentOf(up)) folders.add(up);
  return folders;
}

function typeOnDisk({ type }: SourceEntry): EntryType {
  return type === 'hardlink' ? 'file' : type;
}

function isUnchanged(old: KnownEntry | undefined, now: SourceEntry): boolean {
  if (!old || old.unsettled || !sameStamp(old.stamp, now.stamp)) return false;
  const sameOwner = old.uid === (now.uid ?? 0) && old.gid === (now.gid ?? 0);
  const sameTarget = now.type !== 'symlink' || old.target === now.target;
  return sameOwner && sameTarget && old.mode === now.mode && old.mtimeNs === now.mtimeNs;
}

/** Not to be chosen this time is not to be deleted: only the disk can say that. */
function survivorOf(old: KnownEntry, trees: Trees): KnownEntry | undefined {
  const path = trees.placeOf(old.path);
  if (path === undefined) return undefined;
  const now = trees.current.get(path);
  const type = now ? typeOnDisk(now) : trees.parents.has(path) ? 'folder' : undefined;
  if (type !== undefined && type !== old.type) return undefined;
  const source = now?.source ?? (type ? old.source : whereabouts(old, path, trees));
  if (source === undefined) return undefined;
  return path === old.path && source === old.source ? old : { ...old, path, source };
}

/** Where an entry that was not chosen lies now; undefined if it is certainly gone. */
function whereabouts(old: KnownEntry, path: string, { known, current, placeOf, cwd }: Trees): string | undefined {
  for (let up = parentOf(path); up !== ''; up = parentOf(up)) {
    if ((current.get(up)?.type ?? 'folder') !== 'folder') return undefined;
  }
  for (let up = parentOf(old.path); up !== ''; up = parentOf(up)) {
    const [then, now] = [known.get(up), current.get(placeOf(up) ?? '')];
    if (!then || !now || !old.source.startsWith(then.source)) continue;
    return [now.source + old.source.slice(then.source.length)].find(mayExist);
  }
  // The whole tree may be mounted elsewhere today.
  return [old.source, resolve(cwd, path)].find(mayExist);
}

function mayExist(source: string): boolean {
  try {
    return lstatSync(diskPath(source), { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    return !isAbsence(error);
  }
}
