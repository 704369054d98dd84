import { statSync } from 'node:fs';
import type { SourceEntry, Stamp } from '../../base/entry.ts';
import { diskPath } from '../../base/names.ts';
import type { Rename } from '../../formats/incremental/increment.ts';
import { isInside } from '../../select/naming.ts';
import { childPath, lastPart } from '../../select/stored-name.ts';
import { parentOf } from '../../unpack/restore/folders.ts';

export interface Moves {
  renames: Rename[];
  /** Where the renames take an old path; undefined if another folder has taken its place, or that of one above it. */
  placeOf(path: string): string | undefined;
}

/** Windows gives inode numbers as signed. */
function inodeOf({ inode }: Stamp): bigint {
  return BigInt.asUintN(64, inode);
}

export function sameStamp(a: Stamp, b: Stamp): boolean {
  return a.ctimeNs === b.ctimeNs && a.mtimeNs === b.mtimeNs && a.size === b.size && inodeOf(a) === inodeOf(b);
}

/** `known` is in path order. A wrong guess could only cost content: what differs after the renames is stored. */
export function findMoves(known: readonly SourceEntry[], current: ReadonlyMap<string, SourceEntry>): Moves {
  const matches = matchFolders(known, current);
  const claimed = new Set(matches.values());
  const folders = new Map<string, string | undefined>([['', '']]);
  const carriedTo = (path: string): string | undefined => {
    const parent = parentOf(path);
    if (!folders.has(parent)) folders.set(parent, placeOf(parent));
    const place = folders.get(parent);
    return place === parent ? path : place === undefined ? undefined : childPath(place, lastPart(path));
  };
  const placeOf = (path: string): string | undefined => {
    const carried = carriedTo(path);
    return matches.get(path) ?? (carried !== undefined && claimed.has(carried) ? undefined : carried);
  };
  const renames = [...matches].filter(([path, to]) => carriedTo(path) !== to).map(([path, to]) => ({ path, to }));
  return { renames, placeOf };
}

/** From old path to new, for each folder that is still the same folder. */
function matchFolders(known: readonly SourceEntry[], current: ReadonlyMap<string, SourceEntry>): Map<string, string> {
  const [before, now] = [foldersByInode(known), foldersByInode(current.values())];
  const matches = new Map<string, string>();
  for (const [at, old] of known.entries()) {
    const inode = inodeOf(old.stamp);
    const folder = before.get(inode) === old ? now.get(inode) : undefined;
    if (!folder) continue;
    if (folder.path === old.path || (hasLeft(old) && bringsAFile(known, at, folder.path, current)))
      matches.set(old.path, folder.path);
  }
  return matches;
}

/** A number that several folders have, as on different file systems, identifies none. */
function foldersByInode(entries: Iterable<SourceEntry>): Map<bigint, SourceEntry | undefined> {
  const folders = new Map<bigint, SourceEntry | undefined>();
  for (const entry of entries) {
    if (entry.type !== 'folder') continue;
    const inode = inodeOf(entry.stamp);
    folders.set(inode, folders.has(inode) ? undefined : entry);
  }
  return folders;
}

/** One that is still where it was has only been chosen under another name. */
function hasLeft({ source, stamp }: SourceEntry): boolean {
  try {
    return statSync(diskPath(source), { bigint: true }).ino !== stamp.inode;
  } catch (error) {
    return isAbsence(error);
  }
}

export function isAbsence(error: unknown): boolean {
  return ['ENOENT', 'ENOTDIR'].includes((error as NodeJS.ErrnoException).code ?? '');
}

/** ext4 gives a deleted folder's number to the next new one, so the number alone proves nothing. */
function bringsAFile(
  known: readonly SourceEntry[],
  folderAt: number,
  to: string,
  current: ReadonlyMap<string, SourceEntry>,
): boolean {
  const from = known[folderAt]!.path;
  for (let at = folderAt + 1; at < known.length && isInside(known[at]!.path, from); at++) {
    const { path, type, stamp } = known[at]!;
    const now = current.get(to + path.slice(from.length));
    if (now && type !== 'folder' && sameStamp(stamp, now.stamp)) return true;
  }
  return false;
}
