import { accessSync, constants, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { CrushError, hasCode, toCrushError } from '../../base/errors.ts';
import { diskPath } from '../../base/names.ts';
import { decodeSnapshot, isSnapshot, type Snapshot } from '../../formats/incremental/snapshot.ts';
import { archiveExists } from '../commit/commit.ts';

/** Undefined if the file is missing or empty, which starts a series. Messages call it `name`. */
export function readSnapshot(path: string, name: string): Snapshot | undefined {
  if (!archiveExists(path, name)) return undefined;
  let bytes: Buffer;
  try {
    bytes = readFileSync(diskPath(path));
  } catch (error) {
    throw toCrushError(error, `read the snapshot "${name}"`, name);
  }
  if (bytes.length === 0) return undefined;
  if (!isSnapshot(bytes)) {
    throw new CrushError('BAD_OPTION', `"${name}" is not a snapshot of crush, and was left as it is`, {
      hint: 'name a file that does not exist yet, to start with a full backup',
      path: name,
    });
  }
  try {
    return decodeSnapshot(bytes);
  } catch (error) {
    const [code, why] = hasCode(error, 'NEWER_FORMAT')
      ? (['NEWER_FORMAT', 'was made by a newer crush'] as const)
      : (['DAMAGED', 'is damaged'] as const);
    const hint = 'move it away to start again with a full backup';
    throw new CrushError(code, `the snapshot "${name}" ${why}`, { hint, path: name, cause: error });
  }
}

/** Better to hear it before the archive is made. */
export function checkWritable(path: string, name: string): void {
  try {
    accessSync(diskPath(dirname(path)), constants.W_OK);
  } catch (error) {
    throw toCrushError(error, `write the snapshot "${name}"`, name);
  }
}
