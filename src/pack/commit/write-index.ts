import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Entry } from '../../base/entry.ts';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { writeNewFile } from '../../base/file-output.ts';
import { MiB } from '../../base/limits.ts';
import { diskPath } from '../../base/names.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { makeWorkFolder } from '../../base/work-folder.ts';
import { encodeIndex, type IndexLabel } from '../../formats/cri.ts';
import { isCru1 } from '../../formats/cru1/detect.ts';
import { archiveBeside, idOfFile, indexPathsFor, isFile, readIndexLabel } from '../../unpack/open/index-file.ts';
import { filesOf, storedAt, wholeName } from '../../unpack/open/volumes/names.ts';
import { commitFile } from './commit.ts';
import type { Place } from './place.ts';

/** An archive that has its name. */
export interface Committed {
  place: Place;
  /** The file, or the volumes in order. */
  files: string[];
  archiver: string;
  /** Empty for a plain archive. */
  stream: string;
  comment: string | undefined;
  /** In path order. */
  entries: readonly Entry[];
  reproducible: boolean;
  volumeSize: number | undefined;
}

/** The index files that are this archive's, and so are not to be stored in it. */
export async function ownIndexes(archive: string): Promise<string[]> {
  const paths = indexPathsFor(archive);
  const labels = await Promise.all(paths.map(readIndexLabel));
  return paths.filter(
    (path, at) => labels[at]?.archive === basename(wholeName(archive)) || isIndexOf1994(path, archive),
  );
}

/** Such an index does not name its archive, so it is taken for that of the one beside it. */
function isIndexOf1994(path: string, archive: string): boolean {
  if (!isFile(path) || !isFile(storedAt(archive)) || statSync(diskPath(path)).size > 2 * MiB) return false;
  return isCru1(readFileSync(diskPath(path)));
}

/** The archive's own index if it has one, else the first name that is free or whose archive has gone. */
async function placeFor(archive: string): Promise<string> {
  const paths = indexPathsFor(archive);
  const labels = await Promise.all(paths.map(readIndexLabel));
  const [own] = await ownIndexes(archive);
  const free = paths.find((path, at) =>
    labels[at] ? !isFile(archiveBeside(path, labels[at])) : !existsSync(diskPath(path)),
  );
  const path = own ?? free;
  if (path !== undefined) return path;
  throw new CrushError('EXISTS', `"${basename(paths[0])}" is not this archive's index, and was left as it is`, {
    hint: 'move it away, or pass --no-index',
  });
}

/** Writes the index of a committed archive, or of a volume's set, and returns its path. */
export async function writeIndex(
  archive: string,
  about: Omit<IndexLabel, 'id' | 'archive' | 'volumes'> & { volumeSize?: number | undefined },
  entries: readonly Entry[],
  run: Run,
): Promise<string> {
  const whole = wholeName(archive);
  const volumes = whole === archive ? undefined : await tableOf(filesOf(archive), about.volumeSize);
  const label = { ...about, id: await idOfFile(archive), archive: basename(whole), volumes };
  const path = await placeFor(archive);
  await writeAtomically(path, encodeIndex(label, entries), run);
  return path;
}

async function tableOf(volumes: string[], volumeSize: number | undefined): Promise<Buffer> {
  const { encodeVolumeTable } = await import('../../unpack/open/volumes/table.ts');
  return encodeVolumeTable(volumeSize ?? statSync(diskPath(volumes[0] as string)).size, volumes);
}

/** The archive is safe by now, so a failure here is only a warning. Returns the index's name as the user would write it. */
export async function indexArchive(archive: Committed, run: Run): Promise<string | null> {
  const { place, archiver, stream, comment, entries, volumeSize } = archive;
  const path = archive.files[0] as string;
  try {
    let written: string;
    if (stream === 'cru1') {
      // The 1994 UNCRUSH opens the index first, so it must be in its own format.
      const { encodeCru1Index } = await import('../../formats/cru1/write.ts');
      written = await placeFor(path);
      await writeAtomically(written, [encodeCru1Index([...entries], { comment, utc: archive.reproducible })], run);
    } else {
      written = await writeIndex(path, { archiver, stream, comment: comment ?? '', volumeSize }, entries, run);
    }
    return join(dirname(place.name), basename(written));
  } catch (error) {
    throwIfAborted(run.signal);
    const { message, hint } = toCrushError(error, 'write it');
    run.warn({
      level: 'warning',
      code: 'no-index',
      message: `the archive is whole, but has no index: ${message}`,
      hint,
    });
    return null;
  }
}

export async function writeAtomically(path: string, chunks: Iterable<Buffer>, { signal }: Run): Promise<void> {
  const folder = await makeWorkFolder(dirname(path));
  try {
    const workFile = join(folder.path, 'new');
    await writeNewFile(workFile, { shownAs: basename(path), signal }, async (output) => {
      for (const chunk of chunks) await output.write(chunk);
    });
    commitFile(workFile, path, basename(path));
  } finally {
    folder.remove();
  }
}
