import { chmodSync, closeSync, fsyncSync, lstatSync, openSync, realpathSync, renameSync, statSync } from 'node:fs';
import { dirname } from 'node:path';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { syncToDisk } from '../../base/file-output.ts';
import { diskPath, nameFromBytes } from '../../base/names.ts';
import type { PackOptions } from '../options.ts';

/** Where the bytes of the archive called `path` belong: a symlink there is followed, not replaced. */
export function finalPath(path: string): string {
  const link = lstatSync(diskPath(path), { throwIfNoEntry: false })?.isSymbolicLink();
  return link && statSync(diskPath(path), { throwIfNoEntry: false })
    ? nameFromBytes(realpathSync.native(diskPath(path), 'buffer'))
    : path;
}

/** Whether a file of that name is there. Anything else of that name is a failure. */
export function archiveExists(path: string, name: string): boolean {
  try {
    if (!statSync(diskPath(dirname(path))).isDirectory()) throw Object.assign(new Error(), { code: 'ENOTDIR' });
    const found = statSync(diskPath(path), { throwIfNoEntry: false });
    if (!found || found.isFile()) return found !== undefined;
  } catch (error) {
    throw toCrushError(error, `write "${name}"`);
  }
  throw new CrushError('EXISTS', `"${name}" exists and is not a regular file`, {
    hint: 'choose another name, or "-" for standard output',
  });
}

/** Throws EXISTS unless the archive may be replaced. */
export async function consentToReplace(name: string, { overwrite }: Pick<PackOptions, 'overwrite'>): Promise<void> {
  if (typeof overwrite === 'function' ? await overwrite(name) : overwrite) return;
  throw new CrushError('EXISTS', `"${name}" already exists, and was left as it is`, {
    hint: 'pass -y to replace it, or choose another name',
  });
}

/** Gives a finished work file its name, so that a crash at any moment leaves the old file or the new, whole. */
export function commitFile(workFile: string, path: string, name = path): void {
  try {
    syncToDisk(workFile);
    const older = statSync(diskPath(path), { throwIfNoEntry: false });
    // An archive that was private stays so.
    if (older) chmodSync(diskPath(workFile), older.mode & 0o777);
    renameSync(diskPath(workFile), diskPath(path));
    syncFolder(dirname(path));
  } catch (error) {
    throw toCrushError(error, `write "${name}"`);
  }
}

/** Windows and some file systems cannot do it, and a folder may be writable without being readable. */
const CANNOT_SYNC = ['EINVAL', 'ENOTSUP', 'EISDIR', 'EACCES', 'EPERM'];

export function syncFolder(folder: string): void {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(diskPath(folder), 'r');
    fsyncSync(descriptor);
  } catch (error) {
    if (!CANNOT_SYNC.includes((error as NodeJS.ErrnoException).code ?? '')) throw error;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
