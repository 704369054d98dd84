import type { Entry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import type { Progress, Warning } from '../base/events.ts';
import { type Run, throwIfAborted } from '../base/run.ts';
import { sum } from '../base/sum.ts';
import { makeWorkFolder, type WorkFolder } from '../base/work-folder.ts';
import { archiveExists } from './commit/commit.ts';
import { consentToOccupy, folderOf, occupy } from './commit/place.ts';
import type { Rewriting } from './contest/candidate.ts';
import { compares } from './contest/contest.ts';
import { type Produced, produce } from './contest/produce.ts';
import { engineFor } from './engine.ts';
import type { Job, Recipe } from './job.ts';
import type { PackOptions } from './options.ts';
import { placeOf, type Target } from './target.ts';

export interface Made extends Produced {
  keepExisting?: boolean;
  /** The file or the volumes that were committed, if any were. */
  files?: string[];
}

export interface Plan {
  recipe: Recipe & Rewriting;
  /** Several in a race. */
  targets: [Target, ...Target[]];
  /** The files that the user has already agreed to replace. */
  agreed: readonly string[];
  /** Has the last word on an archive that has been read back: unless it is true, nothing is committed. */
  approve?: ((made: Made) => Promise<boolean>) | undefined;
}

/** Makes the archive in a work folder, reads it back, and only then gives it its name. */
export async function makeArchive(
  { recipe, targets, agreed, approve }: Plan,
  options: PackOptions,
  run: Run,
): Promise<Made> {
  const [target] = targets;
  const racing = options.best !== undefined;
  const advance = progressCounter(recipe, !racing && !recipe.only && compares({ target }, options) ? 2 : 1, options);
  const job = racing ? undefined : { ...recipe, target, advance, engine: await engineFor(recipe, target, options) };
  advance('pack', 0);
  const stdout = target.path === undefined ? await import('./to-stdout.ts') : undefined;
  if (job && stdout?.flowsStraightOut(job, options)) return stdout.streamOut(job, options, run);

  const folders: WorkFolder[] = [];
  const workIn = async (parent: string): Promise<string> => {
    folders.push(await makeWorkFolder(parent));
    return (folders.at(-1) as WorkFolder).path;
  };
  try {
    const beside = options.tempDir === undefined ? placeOf(target, options) : undefined;
    const folder = await workIn(beside ? folderOf(beside) : run.tempDir);
    const working = { ...run, tempDir: folder };
    const made: Made = job
      ? await produceOne(job, options, folder, working)
      : await (await import('./contest/race.ts')).race(recipe, targets, options, folder, working, advance);
    const place = placeOf(made.job.target, options);
    const { stored, warnings } = made.winner.manifest;
    checkSomethingWasRead(
      Array.from(stored.values(), ({ entry }) => entry),
      warnings[0],
    );
    if (!place) await stdout?.copyOut(made.winner.path, options.stdout as NodeJS.WritableStream, run);
    if (!place || made.keepExisting || (approve && !(await approve(made)))) return made;
    let ready = [made.winner.path];
    // A rename cannot cross disks, so an archive made under `--temp-dir` is copied too.
    if (!beside || place.split) {
      const { volumeSize, verify = true } = options;
      const staging = { folder: await workIn(folderOf(place)), name: place.name, volumeSize, verify };
      ready = await (await import('./commit/stage.ts')).stageCopy(ready, staging, run);
    }
    // One may have appeared meanwhile, and in a race the name was not known before.
    await consentToOccupy(place, agreed, options);
    throwIfAborted(run.signal);
    return { ...made, files: await occupy(place, ready) };
  } finally {
    // A worker in a race may still be writing there.
    if (racing && run.signal.aborted && !options.pool) await run.pool.close();
    for (const folder of folders) folder.remove();
  }
}

async function produceOne(job: Job, options: PackOptions, folder: string, run: Run): Promise<Made> {
  const { name, path } = job.target;
  if (!options.compareExisting || path === undefined || !archiveExists(path, name))
    return produce(job, options, folder, run);
  return (await import('./contest/existing.ts')).challengeExisting(path, job, options, folder, run);
}

/** An archive of nothing but folders must not take the place of yesterday's. */
export function checkSomethingWasRead(entries: readonly Entry[], failure: Warning | undefined): void {
  if (!failure || entries.some(({ type }) => type !== 'folder')) return;
  throw new CrushError('NO_FILES', `none of the files could be read; ${failure.message}`, {
    hint: 'check their permissions',
  });
}

/** `sides` archives are packed at once, and count as one. */
function progressCounter({ entries }: Recipe, sides: number, { onProgress }: PackOptions): Job['advance'] {
  const total = sum(entries, ({ size }) => size);
  const done: Partial<Record<Progress['stage'], number>> = {};
  return (stage, bytes) => {
    const soFar = (done[stage] ?? 0) + (stage === 'pack' ? bytes / sides : bytes);
    done[stage] = soFar;
    // The plain side packs while the solid one scans; the bar follows one of them.
    if (stage !== 'scan' || !done.pack) onProgress?.({ stage, done: Math.min(total, Math.round(soFar)), total });
  };
}
