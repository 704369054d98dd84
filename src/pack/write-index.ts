import { existsSync, readFileSync, statSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Entry } from '../base/entry.ts';
import { CrushError, toCrushError } from '../base/errors.ts';
import { writeNewFile } from '../base/file-output.ts';
import { MiB } from '../base/limits.ts';
import { diskPath } from '../base/names.ts';
import { type Run, throwIfAborted } from '../base/run.ts';
import { makeWorkFolder } from '../base/work-folder.ts';
import { encodeIndex, type IndexLabel } from '../formats/cri.ts';
import { isCru1 } from '../formats/cru1/detect.ts';
import { archiveBeside, idOfFile, indexPathsFor, isFile, readIndexLabel } from '../unpack/open/index-file.ts';
import { commitFile } from './commit.ts';
import type { Made } from './make-archive.ts';

/** The index files that are this archive's, and so are not to be stored in it. */
export async function ownIndexes(archive: string): Promise<string[]> {
  const paths = indexPathsFor(archive);
  const labels = await Promise.all(paths.map(readIndexLabel));
  return paths.filter((path, at) => labels[at]?.archive === basename(archive) || isIndexOf1994(path, archive));
}

/** Such an index does not name its archive, so it is taken for that of the one beside it. */
function isIndexOf1994(path: string, archive: string): boolean {
  if (!isFile(path) || !isFile(archive) || statSync(diskPath(path)).size > 2 * MiB) return false;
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

/** Writes the index of a committed archive, and returns its path. `entries` are in path order. */
export async function writeIndex(
  archive: string,
  about: Omit<IndexLabel, 'id' | 'archive'>,
  entries: readonly Entry[],
  run: Run,
): Promise<string> {
  const label = { ...about, id: await idOfFile(archive), archive: basename(archive) };
  const path = await placeFor(archive);
  await writeAtomically(path, encodeIndex(label, entries), run);
  return path;
}

/** The archive is safe by now, so a failure here is only a warning. Returns the index's name as the user would write it. */
export async function indexArchive(
  { job, winner, keepExisting }: Made,
  entries: Entry[],
  run: Run,
): Promise<string | null> {
  const { name, path, adapter, stream } = job.target;
  if (path === undefined || keepExisting) return null;
  const { comment } = job.summary;
  const inside = winner.form === 'solid' ? stream : adapter.holds === 'stream' ? 'tar' : '';
  try {
    let written: string;
    if (inside === 'cru1') {
      // The 1994 UNCRUSH opens the index first, so it must be in its own format.
      const { encodeCru1Index } = await import('../formats/cru1/write.ts');
      written = await placeFor(path);
      await writeAtomically(written, [encodeCru1Index(entries, { comment, utc: job.reproducible })], run);
    } else {
      written = await writeIndex(
        path,
        { archiver: adapter.name, stream: inside, comment: comment ?? '' },
        entries,
        run,
      );
    }
    return join(dirname(name), basename(written));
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
