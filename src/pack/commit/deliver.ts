import { basename, dirname, join } from 'node:path';
import type { PackResult } from '../../base/pack-result.ts';
import type { Run } from '../../base/run.ts';
import type { PackOptions } from '../options.ts';
import { consentToOccupy, type Place } from './place.ts';
import { type Committed, indexArchive } from './write-index.ts';

/** Checks the folder of `--copy-to` and asks before the work. Returns the files there that may be replaced. */
export async function askAboutCopy(place: Place, options: PackOptions): Promise<string[]> {
  if (options.copyTo === undefined) return [];
  const { placeOfCopy } = await import('./copy-to.ts');
  const copy = placeOfCopy(place, options.copyTo, options);
  return options.best === undefined ? consentToOccupy(copy, [], options) : [];
}

/** What follows the commit: the index, and the second copy with its own. */
export async function deliver(
  archive: Committed,
  agreed: readonly string[],
  options: PackOptions,
  run: Run,
): Promise<Pick<PackResult, 'index' | 'volumes' | 'copy'>> {
  const indexOf = async (one: Committed): Promise<string | null> =>
    options.index === false ? null : indexArchive(one, run);
  const { place, files } = archive;
  const volumes = place.split ? files.map((path) => join(dirname(place.name), basename(path))) : undefined;
  const index = await indexOf(archive);
  if (options.copyTo === undefined) return { index, volumes };
  const { copyArchive, placeOfCopy } = await import('./copy-to.ts');
  const copy = placeOfCopy(place, options.copyTo, options);
  await indexOf({ ...archive, place: copy, files: await copyArchive(files, copy, agreed, options, run) });
  return { index, volumes, copy: copy.name };
}
