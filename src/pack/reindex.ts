import { existsSync, rmSync } from 'node:fs';
import { basename, dirname, join, resolve } from 'node:path';
import type { Entry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import { openFileInput } from '../base/file-input.ts';
import { byPath, diskPath } from '../base/names.ts';
import type { Run } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import { isCru1 } from '../formats/cru1/detect.ts';
import { readListing } from '../unpack/list.ts';
import { indexPathsFor, isFile, readIndexLabel } from '../unpack/open/index-file.ts';
import type { ArchiveSummary, OpenOptions } from '../unpack/options.ts';
import { ownIndexes, writeAtomically, writeIndex } from './commit/write-index.ts';

export interface ReindexResult extends ArchiveSummary {
  index: string;
  files: number;
}

/** Writes an archive's index anew, from the archive alone. */
export function reindex(options: OpenOptions): Promise<ReindexResult> {
  return withRun(options, async (run) => {
    if (options.archive === '-') {
      throw new CrushError('BAD_OPTION', 'an index lies beside its archive, so it needs a file', { hint: 'name one' });
    }
    const { entries, ...summary } = await readListing(options, run, 'verify');
    if (run.warnings.some(({ level }) => level === 'error')) {
      throw new CrushError('DAMAGED', 'no index was written, because the archive is damaged', {
        hint: 'keep the old index, if there is one: it can name the files that are lost',
      });
    }
    const path = resolve(options.cwd ?? '', summary.archive);
    await removeBroken(path);
    const written = await write(path, summary, entries.sort(byPath), run);
    const files = entries.filter(({ type }) => type === 'file' || type === 'hardlink').length;
    return { ...summary, index: join(dirname(summary.archive), basename(written)), files, warnings: run.warnings };
  });
}

/** An index that no longer says whose it is would keep the new one from its name. */
async function removeBroken(archive: string): Promise<void> {
  for (const path of indexPathsFor(archive)) {
    if (path === archive || !isFile(path) || (await readIndexLabel(path))) continue;
    if (!isCru1(await headOf(path))) rmSync(diskPath(path));
  }
}

async function headOf(path: string): Promise<Buffer> {
  const input = openFileInput(path);
  return input.read(0, 64).finally(input.close);
}

async function write(
  archive: string,
  { archiver, stream, comment }: Omit<ArchiveSummary, 'warnings'>,
  entries: Entry[],
  run: Run,
): Promise<string> {
  const path =
    stream === 'cru1'
      ? [...(await ownIndexes(archive)), ...indexPathsFor(archive).filter((free) => !existsSync(diskPath(free)))][0]
      : undefined;
  if (!path) return writeIndex(archive, { archiver, stream: stream ?? '', comment: comment ?? '' }, entries, run);
  // The 1994 UNCRUSH opens the index first, so it must be in its own format.
  const { encodeCru1Index } = await import('../formats/cru1/write.ts');
  await writeAtomically(path, [encodeCru1Index(entries, { comment: comment ?? undefined, utc: false })], run);
  return path;
}
