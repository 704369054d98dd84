import { lstatSync, readdirSync, realpathSync, statSync } from 'node:fs';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { diskPath, nameFromBytes } from '../base/names.ts';
import { childPath, WINDOWS } from './stored-name.ts';

/** True also for a dangling link, and for a path that we may not look at: using it then reports the cause. */
export function exists(path: string): boolean {
  try {
    return lstatSync(diskPath(path), { throwIfNoEntry: false }) !== undefined;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EACCES';
  }
}

/** Follows links. */
export function isFolder(path: string): boolean {
  try {
    return statSync(diskPath(path)).isDirectory();
  } catch {
    return false;
  }
}

export function isLink(path: string): boolean {
  return lstatSync(diskPath(path)).isSymbolicLink();
}

/** Sorted. Reading names as text is much faster, and a replacement character shows when it has lost bytes. */
export function namesIn(folder: string): string[] {
  const names = readdirSync(diskPath(folder));
  if (!names.some((name) => name.includes('\ufffd'))) return names.sort();
  return readdirSync(diskPath(folder), 'buffer').map(nameFromBytes).sort();
}

/** With every link resolved, or unchanged if it leads nowhere. */
export function realPath(path: string): string {
  try {
    return nameFromBytes(realpathSync.native(diskPath(path), 'buffer'));
  } catch {
    return path;
  }
}

/** With the links among its folders resolved, but not the last part. */
export function realLocation(path: string): string {
  return join(realPath(dirname(path)), basename(path));
}

/** The absolute path that the system would reach: after a link, `..` is the parent of the link's target. */
export function locate(folder: string, path: string): string {
  if (WINDOWS || !/(?:^|\/)\.\.(?:\/|$)/.test(path)) return resolve(folder, path);
  return realLocation(isAbsolute(path) ? path : childPath(folder, path));
}

export function workingFolder(cwd: string | undefined): string {
  if (cwd !== undefined && isAbsolute(cwd)) return resolve(cwd);
  // process.cwd() loses the bytes of a name that is not UTF-8.
  const here = process.cwd();
  return resolve(here.includes('\ufffd') ? realPath('.') : here, cwd ?? '.');
}
