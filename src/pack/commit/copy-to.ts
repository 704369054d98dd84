import { mkdirSync, statSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { diskPath } from '../../base/names.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { makeWorkFolder } from '../../base/work-folder.ts';
import type { PackOptions } from '../options.ts';
import { consentToOccupy, folderOf, occupy, type Place } from './place.ts';
import { stageCopy } from './stage.ts';

/** Where the second copy of an archive goes. The folder is made, so that a fault shows before the work. */
export function placeOfCopy(archive: Place, copyTo: string, { cwd = '' }: PackOptions): Place {
  const folder = resolve(cwd, copyTo);
  let same: boolean;
  try {
    mkdirSync(diskPath(folder), { recursive: true });
    const [there, here] = [folder, dirname(archive.path)].map((path) => statSync(diskPath(path), { bigint: true }));
    same = there!.dev === here!.dev && there!.ino === here!.ino;
  } catch (error) {
    throw toCrushError(error, `use the folder "${copyTo}"`);
  }
  const name = basename(archive.path);
  if (!same) return { name: join(copyTo, name), path: join(folder, name), split: archive.split };
  throw new CrushError('BAD_OPTION', `"${copyTo}" is where the archive itself goes`, {
    hint: 'give --copy-to another folder, best on another disk',
  });
}

/** Copies a committed archive, compares the copy and commits it. Returns its files. */
export async function copyArchive(
  files: readonly string[],
  place: Place,
  agreed: readonly string[],
  options: PackOptions,
  run: Run,
): Promise<string[]> {
  const folder = await makeWorkFolder(folderOf(place));
  try {
    const staging = { folder: folder.path, name: place.name, volumeSize: options.volumeSize, verify: true };
    const staged = await stageCopy(files, staging, run);
    await consentToOccupy(place, agreed, options);
    throwIfAborted(run.signal);
    return await occupy(place, staged);
  } finally {
    folder.remove();
  }
}
