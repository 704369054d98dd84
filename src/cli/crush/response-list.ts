import { opendirSync } from 'node:fs';
import { isAbsolute, relative, sep } from 'node:path';
import type { Entry } from '../../base/entry.ts';
import { diskPath } from '../../base/names.ts';

/** The path for a response file that chooses this entry again, and nothing else; a folder with content has none. */
export function pathToChoose(entry: Entry & { source: string }): string | undefined {
  if (entry.type === 'folder' && !isEmptyFolder(entry.source)) return undefined;
  const fromHere = relative('.', entry.source) || '.';
  const outside = fromHere.split(sep)[0] === '..' || isAbsolute(fromHere);
  // A file that was named from the root gets the same stored name only if it is named so again.
  const path = outside && entry.source === `/${entry.path}` ? entry.source : fromHere;
  return path.split(sep).join('/');
}

function isEmptyFolder(path: string): boolean {
  try {
    const folder = opendirSync(diskPath(path));
    const first = folder.readSync();
    folder.closeSync();
    return first === null;
  } catch {
    return false;
  }
}
