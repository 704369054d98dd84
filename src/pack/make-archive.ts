import { copyFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { chooseEngine } from '../../adapters/choose.ts';
import { CrushError, toCrushError } from '../base/errors.ts';
import type { Progress } from '../base/events.ts';
import { diskPath } from '../base/names.ts';
import { type Run, throwIfAborted } from '../base/run.ts';
import { sum } from '../base/sum.ts';
import { makeWorkFolder, type WorkFolder } from '../base/work-folder.ts';
import { archiveExists, commitFile, consentToReplace, finalPath } from './commit.ts';
import { compares } from './contest.ts';
import type { Job, Recipe } from './job.ts';
import type { PackOptions } from './options.ts';
import { type Produced, produce, verifyCandidate } from './produce.ts';
import type { Target } from './target.ts';

export type Made = Produced & { keepExisting?: boolean };

export interface Plan {
  recipe: Recipe;
  /** Several in a race. */
  targets: [Target, ...Target[]];
  /** Whether the user has already agreed to replace what has the archive's name. */
  mayReplace: boolean;
}

/** Makes the archive in a work folder, reads it back, and only then gives it its name. */
export async function makeArchive(
  { recipe, targets, mayReplace }: Plan,
  options: PackOptions,
  run: Run,
): Promise<Made> {
  const [target] = targets;
  const racing = options.best !== undefined;
  const advance = progressCounter(recipe, !racing && compares({ target }, options) ? 2 : 1, options);
  const job = racing
    ? undefined
    : { ...recipe, target, advance, engine: await chooseEngine(target.adapter, options.engine ?? 'auto', 'write') };
  const stdout = target.path === undefined ? await import('./to-stdout.ts') : undefined;
  if (job && stdout?.flowsStraightOut(job, options)) return stdout.streamOut(job, options, run);

  const folders: WorkFolder[] = [];
  const workIn = async (parent: string): Promise<string> => {
    folders.push(await makeWorkFolder(parent));
    return (folders.at(-1) as WorkFolder).path;
  };
  try {
    const beside = target.path !== undefined && options.tempDir === undefined;
    const folder = await workIn(beside ? dirname(finalPath(target.path as string)) : run.tempDir);
    const working = { ...run, tempDir: folder };
    const made: Made = job
      ? await produceOne(job, options, folder, working)
      : await (await import('./race.ts')).race(recipe, targets, options, folder, working, advance);
    const { name, path } = made.job.target;
    checkSomethingWasRead(made);
    if (path === undefined) {
      await stdout?.copyOut(made.winner.path, options.stdout as NodeJS.WritableStream, run);
    } else if (!made.keepExisting) {
      const ready = beside
        ? made.winner.path
        : await bringAlongside(made, await workIn(dirname(finalPath(path))), options, working);
      // It may have appeared meanwhile, and in a race its name was not known before.
      if (!mayReplace && archiveExists(path, name)) await consentToReplace(name, options);
      throwIfAborted(run.signal);
      commitFile(ready, finalPath(path), name);
    }
    return made;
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
  return (await import('./existing.ts')).challengeExisting(path, job, options, folder, run);
}

/** An archive of nothing but folders must not take the place of yesterday's. */
function checkSomethingWasRead({ winner: { manifest } }: Made): void {
  const [first] = manifest.warnings;
  if (!first || [...manifest.stored.values()].some(({ entry }) => entry.type !== 'folder')) return;
  throw new CrushError('NO_FILES', `none of the files could be read; ${first.message}`, {
    hint: 'check their permissions',
  });
}

/** A rename cannot cross disks, so an archive made under `--temp-dir` is copied, and the copy is read back too. */
async function bringAlongside({ winner, job }: Made, folder: string, options: PackOptions, run: Run): Promise<string> {
  const path = join(folder, basename(winner.path));
  try {
    copyFileSync(diskPath(winner.path), diskPath(path));
  } catch (error) {
    throw toCrushError(error, `write "${job.target.name}"`);
  }
  await verifyCandidate({ ...winner, path }, job, options, run);
  return path;
}

/** `sides` archives are packed at once, and count as one. */
function progressCounter({ entries }: Recipe, sides: number, { onProgress }: PackOptions): Job['advance'] {
  const total = sum(entries, ({ size }) => size);
  const done: Partial<Record<Progress['stage'], number>> = {};
  return (stage, bytes) => {
    const soFar = (done[stage] ?? 0) + (stage === 'pack' ? bytes / sides : bytes);
    done[stage] = soFar;
    // The plain side packs while the solid one scans; the bar follows one of them.
    if (stage !== 'scan' || done.pack === undefined)
      onProgress?.({ stage, done: Math.min(total, Math.round(soFar)), total });
  };
}
