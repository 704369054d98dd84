import { statSync } from 'node:fs';
import { diskPath } from '../../base/names.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { consentToReplace } from '../commit/commit.ts';
import type { Job } from '../job.ts';
import type { PackOptions } from '../options.ts';
import { differenceFrom, readBack } from '../verify.ts';
import { discard } from './candidate.ts';
import { solidWins } from './contest.ts';
import { type Produced, produce, subfolder } from './produce.ts';

/** Other archivers round times to two seconds, and may leave folders out. */
const AS_OTHERS_WRITE = { time: 2, modes: false, impliedFolders: true };

/**
 * `-e`: the archive at `path` stands in for the plain one. If it holds the same files, nothing is lost whichever
 * stays, so nobody is asked.
 */
export async function challengeExisting(
  path: string,
  job: Job,
  options: PackOptions,
  folder: string,
  run: Run,
): Promise<Produced & { keepExisting: boolean }> {
  const existingBytes = statSync(diskPath(path)).size;
  const solid = await produce(job, { ...options, compare: false }, folder, run);
  const existing = await readBack({ archive: path }, { advance: () => {} }, run).catch(() =>
    throwIfAborted(run.signal),
  );
  // What -m deletes must be in the archive that stays, modes included.
  const precision = { ...AS_OTHERS_WRITE, modes: options.move ?? false };
  const sameFiles =
    existing !== undefined && differenceFrom(solid.winner.manifest.stored, existing, precision) === undefined;
  const sameComment = existing?.comment === job.summary.comment;
  const beaten = solidWins(solid.solidBytes, existingBytes, options.threshold);
  const keepExisting = sameFiles && !beaten && (sameComment || job.summary.comment === undefined);
  if (!keepExisting && !(sameFiles && (sameComment || !existing?.comment)))
    await consentToReplace(job.target.name, options);
  if (keepExisting || beaten) return { ...solid, plainBytes: existingBytes, keepExisting };
  discard(solid.winner);
  return { ...(await produce(job, options, subfolder(folder, 'anew'), run)), keepExisting };
}
