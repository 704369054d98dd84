import { chmodSync, existsSync, linkSync, mkdtempSync, renameSync, rmSync, statSync, unlinkSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { syncToDisk } from '../../base/file-output.ts';
import { diskPath } from '../../base/names.ts';
import { isFile, volumesOf } from '../../unpack/open/volumes/names.ts';
import { syncFolder } from './commit.ts';

/**
 * Gives finished volumes their names. No one rename can do that, so an older set is first put in a folder
 * `NAME.old-XXXXXX`, and the first volume is the first to go and the last to come. A crash thus leaves no mix of two
 * sets, nor a part of one that looks whole; a failure puts the older set back. It is synchronous, so Ctrl-C waits.
 */
export function commitVolumes(workFiles: readonly string[], whole: string, name: string): void {
  const folder = dirname(whole);
  const older = [...volumesOf(whole).values()];
  const model = isFile(whole) ? whole : older[0];
  const arrived: string[] = [];
  let shelter: string | undefined;
  try {
    for (const file of workFiles) {
      syncToDisk(file);
      // An archive that was private stays so.
      if (model) chmodSync(diskPath(file), statSync(diskPath(model)).mode & 0o777);
    }
    if (older.length > 0) {
      shelter = mkdtempSync(`${whole}.old-`);
      putAside(older, shelter);
    }
    for (const file of workFiles.toReversed()) {
      if (file === workFiles[0]) syncFolder(folder);
      renameSync(diskPath(file), diskPath(inFolder(folder, file)));
      arrived.unshift(inFolder(folder, file));
    }
    syncFolder(folder);
  } catch (error) {
    const failure = toCrushError(error, `write "${name}"`);
    if (rollBack(arrived, older, shelter) || !shelter) throw failure;
    throw new CrushError(failure.code, failure.message, {
      hint: `the older volumes are in "${shelter}": move them back`,
    });
  }
  if (isFile(whole)) removeOlder([whole]);
  if (shelter) removeOlder([shelter]);
}

function inFolder(folder: string, file: string): string {
  return join(folder, basename(file));
}

/** With hard links the set is whole in the shelter before it loses a volume here. */
function putAside(volumes: string[], shelter: string): void {
  for (const path of volumes) {
    try {
      linkSync(diskPath(path), diskPath(inFolder(shelter, path)));
    } catch {
      renameSync(diskPath(path), diskPath(inFolder(shelter, path)));
    }
  }
  syncFolder(shelter);
  syncFolder(dirname(shelter));
  for (const path of volumes) if (isFile(path)) unlinkSync(diskPath(path));
}

/** Whether all is as it was. */
function rollBack(arrived: string[], older: string[], shelter: string | undefined): boolean {
  try {
    for (const path of arrived) unlinkSync(diskPath(path));
    if (!shelter) return true;
    for (const path of older.toReversed()) {
      if (!existsSync(diskPath(path))) renameSync(diskPath(inFolder(shelter, path)), diskPath(path));
    }
    rmSync(diskPath(shelter), { recursive: true });
    return true;
  } catch {
    return false;
  }
}

/** Removes what a committed archive replaces, which could else be mistaken for it. */
export function removeOlder(paths: readonly string[]): void {
  for (const path of paths) {
    try {
      rmSync(diskPath(path), { recursive: true, force: true });
    } catch (error) {
      throw toCrushError(error, `remove the older "${basename(path)}", although the new archive is in place`);
    }
  }
}
