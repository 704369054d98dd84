import { readdirSync, statSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { extensionOf } from '../../../../adapters/extensions.ts';
import { diskPath, nameFromBytes } from '../../../base/names.ts';

export const MOST_VOLUMES = 99_999;

const SUFFIX = /\.(?!000)(\d{3}|[1-9]\d{3,4})$/;

export function isFile(path: string): boolean {
  try {
    return statSync(diskPath(path)).isFile();
  } catch {
    return false;
  }
}

export function volumeName(whole: string, number: number): string {
  return `${whole}.${String(number).padStart(3, '0')}`;
}

/** `backup.zip.001` has that form. `BACKUP.001` has not: it is an archive's own name, as in the 1994 manual. */
export function hasVolumeForm(path: string): boolean {
  return SUFFIX.test(path) && extensionOf(path.replace(SUFFIX, '')) !== undefined;
}

/** The volumes of that archive that are on the disk, by rising number. */
export function volumesOf(whole: string): Map<number, string> {
  if (!extensionOf(whole)) return new Map();
  const numbers = numbersBeside(whole).sort((a, b) => a - b);
  // `backup.zip.2024` is somebody's file, unless there are about that many volumes.
  const plausible = numbers.filter((number) => number < 1000 || number <= 2 * numbers.length);
  return new Map(plausible.map((number) => [number, volumeName(whole, number)]));
}

function numbersBeside(whole: string): number[] {
  try {
    const own = basename(whole);
    return readdirSync(diskPath(dirname(whole)), 'buffer')
      .map(nameFromBytes)
      .filter((name) => name !== own && name.replace(SUFFIX, '') === own)
      .map((name) => Number(name.slice(own.length + 1)))
      .filter((number) => isFile(volumeName(whole, number)));
  } catch {
    // A folder may be usable without being readable.
    const numbers: number[] = [];
    while (isFile(volumeName(whole, numbers.length + 1))) numbers.push(numbers.length + 1);
    return numbers;
  }
}

/** The name of the archive that this file is a volume of, or else the file's own. */
export function wholeName(path: string): string {
  if (!hasVolumeForm(path)) return path;
  const whole = path.replace(SUFFIX, '');
  if (path === volumeName(whole, 1)) return whole;
  const volumes = [...volumesOf(whole).values()];
  return volumes.length > 1 && volumes.includes(path) ? whole : path;
}

/** The file by which the archive of that name is opened: itself, or its first volume. */
export function storedAt(whole: string): string {
  return !isFile(whole) && extensionOf(whole) && isFile(volumeName(whole, 1)) ? volumeName(whole, 1) : whole;
}

/** The file, or all the volumes of which it is one. */
export function filesOf(path: string): string[] {
  const whole = wholeName(path);
  return whole === path ? [path] : [...volumesOf(whole).values()];
}
