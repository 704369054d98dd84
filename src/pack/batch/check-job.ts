import { basename } from 'node:path';
import { realLocation } from '../../select/disk.ts';
import { metadataOverrides } from '../../select/metadata.ts';
import { namer } from '../../select/naming.ts';
import { dateFilter } from '../../select/narrow.ts';
import { checkOptions } from '../check.ts';
import { finalPath } from '../commit/commit.ts';
import { raceTargets } from '../contest/race.ts';
import type { PackOptions } from '../options.ts';
import { resolveTarget } from '../target.ts';

/**
 * Throws what `pack` would throw whatever is on the disk, which earlier jobs may still change. Returns a key for each
 * archive that the job may write; `earlier` has those of the jobs before it.
 */
export async function checkJob(options: PackOptions, earlier: ReadonlyMap<string, unknown>): Promise<string[]> {
  const target = resolveTarget(options);
  checkOptions(options, target);
  namer(options, { warn: () => {} });
  for (const parse of [dateFilter, metadataOverrides]) {
    try {
      parse(options);
    } catch (error) {
      // A date may be that of an archive which an earlier job makes.
      const dates = [options.dateRanges, options.newerMtime, options.mtime].join().toLowerCase();
      if (![...earlier.keys()].some((archive) => dates.includes(basename(archive).toLowerCase()))) throw error;
    }
  }
  const targets = options.best === undefined ? [target] : await raceTargets(options);
  return targets.flatMap(({ path }) => (path === undefined ? [] : [keyOf(path)]));
}

function keyOf(path: string): string {
  try {
    const real = realLocation(finalPath(path));
    return process.platform === 'linux' ? real : real.toLowerCase();
  } catch {
    return path;
  }
}
