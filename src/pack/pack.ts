import type { SourceEntry } from '../base/entry.ts';
import { MiB } from '../base/limits.ts';
import { byPath } from '../base/names.ts';
import type { PackResult } from '../base/pack-result.ts';
import { inlinePool } from '../base/pool.ts';
import type { Run } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import { sum } from '../base/sum.ts';
import { select } from '../select/select.ts';
import { checkFit, checkOptions } from './check.ts';
import { archiveExists, consentToReplace } from './commit.ts';
import { makeRecipe } from './job.ts';
import { type Made, makeArchive, type Plan } from './make-archive.ts';
import type { PackOptions } from './options.ts';
import { expandName, resolveTarget, type Target } from './target.ts';
import { indexArchive, ownIndexes } from './write-index.ts';

/** The crush run. */
export async function pack(given: PackOptions): Promise<PackResult> {
  const started = performance.now();
  const options = { ...given, archive: expandName(given.archive) };
  return withRun(options, async (run) => {
    const targets = await chooseTargets(options);
    const mayReplace = await askFirst(targets[0], options);
    const selected = await makeRecipe(await selectEntries(targets, options, run), options);
    const recipe = (await options.adjust?.(selected, run)) ?? selected;
    const { entries } = recipe;
    await checkFit(recipe, targets[0]);
    const made = await makeArchive({ recipe, targets, mayReplace }, options, fitted(run, entries, options));
    const stored = storedEntries(made, run);
    const index = options.index === false ? null : await indexArchive(made, stored, run);
    for (const entry of stored) options.onStored?.(entry);
    const deleted = options.move
      ? await (await import('./move.ts')).deleteStored(entries, made.winner.manifest.stored, run)
      : undefined;
    return {
      ...describe(made, stored),
      index,
      deleted,
      seconds: (performance.now() - started) / 1000,
      warnings: run.warnings,
    };
  });
}

async function chooseTargets(options: PackOptions): Promise<Plan['targets']> {
  const target = resolveTarget(options);
  checkOptions(options, target);
  if (options.best === undefined) return [target];
  const [first = target, ...others] = await (await import('./race.ts')).raceTargets(options);
  return [first, ...others];
}

/** Asks before the work, if the name is known by then. Under `-e` that depends on what the archive holds. */
async function askFirst({ name, path }: Target, options: PackOptions): Promise<boolean> {
  if (path === undefined || !archiveExists(path, name) || options.best !== undefined) return false;
  if (!options.compareExisting) await consentToReplace(name, options);
  return true;
}

async function selectEntries(targets: Target[], options: PackOptions, run: Run): Promise<SourceEntry[]> {
  const archives = targets.flatMap(({ path }) => path ?? []);
  const indexes = await Promise.all(archives.map(ownIndexes));
  const onFound = (done: number): void => options.onProgress?.({ stage: 'select', done, total: undefined });
  return select(options, { run, never: [...archives, ...indexes.flat(), ...(options.never ?? [])], onFound });
}

/** A small job is done before a worker would have started. */
function fitted(run: Run, entries: SourceEntry[], options: PackOptions): Run {
  const slow = options.effort === 'max' || options.best !== undefined;
  return slow || sum(entries, ({ size }) => size + 256) > MiB ? run : { ...run, pool: inlinePool };
}

function storedEntries({ winner: { manifest } }: Made, run: Run): SourceEntry[] {
  for (const warning of manifest.warnings) run.warn(warning);
  return [...manifest.stored.values()].map(({ entry }) => entry).sort(byPath);
}

function describe(made: Made, stored: SourceEntry[]): Omit<PackResult, 'index' | 'seconds' | 'warnings'> {
  const { job, winner, keepExisting, solidBytes, plainBytes, plainLoses, stages, race, search } = made;
  return {
    archive: job.target.name,
    archiver: job.target.adapter.name,
    engine: job.engine.kind,
    stream: job.target.stream,
    kept: keepExisting ? 'existing' : winner.form,
    files: sum(stored, ({ type }) => Number(type === 'file' || type === 'hardlink')),
    originalBytes: sum(stored, ({ size }) => size),
    archiveBytes: keepExisting ? (plainBytes as number) : winner.bytes,
    solidBytes,
    plainBytes,
    plainLoses,
    stages,
    race,
    search,
  };
}
