import { basename, dirname, join } from 'node:path';
import { adapterNamed } from '../../../adapters/choose.ts';
import type { ChangeResult } from '../../base/change-result.ts';
import { CrushError, hasCode } from '../../base/errors.ts';
import type { Run } from '../../base/run.ts';
import { findIndex, idOfFile } from '../../unpack/open/index-file.ts';
import { wholeName } from '../../unpack/open/volumes/names.ts';
import { checkOptions } from '../check.ts';
import { askAboutCopy } from '../commit/deliver.ts';
import { consentToOccupy, type Place } from '../commit/place.ts';
import type { Made } from '../make-archive.ts';
import type { PackOptions } from '../options.ts';
import { conclude, storedEntries } from '../pack.ts';
import { cannotRewrite, type OldArchive, openOld } from '../rewrite/old-archive.ts';
import { type Rewrite, removeIndexes, rewrite } from '../rewrite/rewrite.ts';
import { placeOf, type Target } from '../target.ts';

/** An archive that is changed under its own name, archiver and stream. */
export interface Changing {
  old: OldArchive;
  target: Target;
  place: Place;
  /** As given, but for what the archive decides. */
  options: PackOptions;
  agreed: string[];
}

/** Opens the archive at `path` for `work`. What is wrong with it is said with its name. */
export async function withChanging<T>(
  path: string,
  given: PackOptions,
  run: Run,
  work: (changing: Changing) => Promise<T>,
): Promise<T> {
  const whole = wholeName(path);
  const name = join(dirname(given.archive), basename(whole));
  let old: OldArchive | undefined;
  try {
    old = await openOld(path, given, run);
    if (old.summary?.increment)
      throw cannotRewrite('it is one of a series of incremental backups', 'make the next one');
    const adapter = adapterNamed(await archiverOf(old));
    const target: Target = { name, path: whole, adapter, stream: old.stream ?? 'cru' };
    const volumeSize = given.volumeSize ?? old.volumeSize;
    const options = { ...given, archive: name, volumeSize, best: undefined, compareExisting: undefined };
    checkOptions(options, target);
    const place = placeOf(target, options) as Place;
    const agreed = [...(await askAboutCopy(place, options)), ...(await consentToOccupy(place, old.files, options))];
    return await work({ old, target, place, options, agreed });
  } catch (error) {
    if (!hasCode(error, 'DAMAGED', 'TRUNCATED', 'UNSUPPORTED', 'ENCRYPTED', 'DOES_NOT_FIT')) throw error;
    throw new CrushError(error.code, `"${name}" was left as it is: ${error.message}`, error);
  } finally {
    await old?.close();
  }
}

/** A bare stream and a `.cru` look alike, so only the index knows that one is to stay uncompressed. */
async function archiverOf({ archiver, path }: OldArchive): Promise<string> {
  if (archiver !== 'cru') return archiver;
  const bare = await findIndex(
    path,
    async (label) => label.archiver === 'none' && label.id.equals(await idOfFile(path)),
  );
  return bare === undefined ? archiver : 'none';
}

export async function applyChange(
  { old, target, options, agreed }: Changing,
  change: Pick<Rewrite, 'gone' | 'fresh'>,
  run: Run,
): Promise<{ made: Made; result: Omit<ChangeResult, 'added' | 'replaced' | 'removed' | 'seconds' | 'warnings'> }> {
  const plain = old.stream === null;
  const made = await rewrite(
    { ...change, old, target, plain, copies: true, agreed, approve: () => true },
    options,
    run,
  );
  if (options.index === false) await removeIndexes(target.path as string);
  const result = await conclude(made, storedEntries(made, run), agreed, options, run);
  // The stages saw only what was packed anew.
  return { made, result: { ...result, solidBytes: plain ? null : result.solidBytes, stages: undefined } };
}

export function refuseStandardStreams({ archive }: PackOptions): void {
  if (archive !== '-') return;
  throw new CrushError('BAD_OPTION', 'only an archive in a file can be changed', { hint: 'name it in place of -' });
}
