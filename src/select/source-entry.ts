import { type BigIntStats, constants, readlinkSync } from 'node:fs';
import type { Entry, EntryType, SourceEntry, Stamp } from '../base/entry.ts';
import { diskPath, nameFromBytes } from '../base/names.ts';
import { groups, users } from './accounts.ts';
import type { Place } from './pathspec.ts';
import { WINDOWS, withSlashes } from './stored-name.ts';

const TYPES = new Map<number, EntryType>([
  [constants.S_IFREG, 'file'],
  [constants.S_IFDIR, 'folder'],
  [constants.S_IFLNK, 'symlink'],
  [constants.S_IFIFO, 'fifo'],
  [constants.S_IFCHR, 'char-device'],
  [constants.S_IFBLK, 'block-device'],
]);

/** Undefined for a socket, which no archive can hold. */
export function typeOf(stats: BigIntStats): EntryType | undefined {
  return TYPES.get(Number(stats.mode) & constants.S_IFMT);
}

/** The entry's path is still the name as typed. With `followed`, two names can lead to a file that has one link. */
export function sourceEntry(place: Place, type: EntryType, stats: BigIntStats, followed: boolean): SourceEntry {
  const { mtimeNs } = stats;
  const [uid, gid, size] = [Number(stats.uid), Number(stats.gid), Number(stats.size)];
  const stamp: Stamp = { size, mtimeNs, ctimeNs: stats.ctimeNs, inode: stats.ino };
  // Some network file systems number every inode 0.
  if (type === 'file' && (stats.nlink > 1n || followed) && stats.ino !== 0n) stamp.fileSystem = stats.dev;
  const entry: SourceEntry = {
    path: place.name,
    type,
    size: type === 'file' ? size : 0,
    mtimeNs,
    mode: WINDOWS ? windowsMode(Number(stats.mode), type) : Number(stats.mode) & 0o7777,
    uid,
    gid,
    owner: users.nameOf(uid),
    group: groups.nameOf(gid),
    source: place.source,
    stamp,
  };
  if (type === 'symlink') entry.target = linkTarget(place.source);
  else if (type === 'char-device' || type === 'block-device') entry.device = deviceNumbers(stats.rdev);
  return entry;
}

/** Node reports 666 for all that is writable on Windows, folders included. */
function windowsMode(mode: number, type: EntryType): number {
  return type === 'file' ? mode & 0o644 : 0o755;
}

function linkTarget(link: string): string {
  const target = nameFromBytes(readlinkSync(diskPath(link), 'buffer'));
  return WINDOWS ? withSlashes(target) : target;
}

function deviceNumbers(id: bigint): Entry['device'] {
  const bits = (from: bigint, mask: bigint): number => Number((id >> from) & mask);
  if (process.platform === 'darwin') return { major: bits(24n, 0xffn), minor: bits(0n, 0xffffffn) };
  return { major: bits(8n, 0xfffn) + bits(32n, 0xfffff000n), minor: bits(0n, 0xffn) + bits(12n, 0xffffff00n) };
}
