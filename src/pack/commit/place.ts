import { basename, dirname, join } from 'node:path';
import { isFile, volumeName, volumesOf } from '../../unpack/open/volumes/names.ts';
import type { PackOptions } from '../options.ts';
import { archiveExists, commitFile, consentToReplace, finalPath } from './commit.ts';

/** Where an archive is to be, whole or in volumes. */
export interface Place {
  /** As the user would write it, without a volume's number. */
  name: string;
  path: string;
  split: boolean;
}

/** The files that an archive in this place would replace: one of its name, and the volumes of that name. */
export function occupantsOf({ name, path, split }: Place): string[] {
  const whole = archiveExists(path, name) ? [path] : [];
  return split || isFile(volumeName(path, 1)) ? [...whole, ...volumesOf(path).values()] : whole;
}

/** Asks about the occupants that are not in `agreed`, and returns them all. Throws EXISTS unless they may go. */
export async function consentToOccupy(
  place: Place,
  agreed: readonly string[],
  options: Pick<PackOptions, 'overwrite'>,
): Promise<string[]> {
  const occupants = occupantsOf(place);
  const known = new Set(agreed);
  const others = occupants.filter((path) => !known.has(path));
  const volume = others.find((path) => path !== place.path);
  if (others[0] === place.path) await consentToReplace(place.name, options);
  if (volume) await consentToReplace(join(dirname(place.name), basename(volume)), options);
  return occupants;
}

/** The folder in which work files must lie for a rename to commit them. */
export function folderOf({ path, split }: Place): string {
  return dirname(split ? path : finalPath(path));
}

/** Commits the work files in place of the occupants, and returns the paths that they got. */
export async function occupy(place: Place, workFiles: readonly string[]): Promise<string[]> {
  const { name, path, split } = place;
  if (split) {
    (await import('./commit-volumes.ts')).commitVolumes(workFiles, path, name);
    return workFiles.map((_, at) => volumeName(path, at + 1));
  }
  const volumes = occupantsOf(place).filter((occupant) => occupant !== path);
  commitFile(workFiles[0] as string, finalPath(path), name);
  if (volumes.length > 0) (await import('./commit-volumes.ts')).removeOlder(volumes);
  return [path];
}
