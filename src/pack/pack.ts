import { basename, resolve } from 'node:path';
import type { SourceEntry } from '../base/entry.ts';
import { MiB } from '../base/limits.ts';
import { inPathOrder } from '../base/names.ts';
import type { PackResult } from '../base/pack-result.ts';
import { inlinePool } from '../base/pool.ts';
import type { Run } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import { sum } from '../base/sum.ts';
import { select } from '../select/select.ts';
import { checkFit, checkOptions } from './check.ts';
import { archiveExists } from './commit/commit.ts';
import { askAboutCopy, deliver } from './commit/deliver.ts';
import { consentToOccupy } from './commit/place.ts';
import { ownIndexes } from './commit/write-index.ts';
import { makeRecipe } from './job.ts';
import { checkSomethingWasRead, type Made, makeArchive, type Plan } from './make-archive.ts';
import type { PackOptions } from './options.ts';
import { expandName, formatNotice, placeOf, resolveTarget, type Target } from './target.ts';

/** So many will need the workers, which can start while the walk goes on. */
const MANY_FILES = 200;

/** The crush run. */
export async function pack(given: PackOptions): Promise<PackResult> {
  const started = performance.now();
  const options = { ...given, archive: expandName(given.archive) };
  return withRun(options, async (run) => {
    const targets = await chooseTargets(options);
    const notice = options.best === undefined && formatNotice(targets[0], options);
    if (notice) run.warn(notice);
    const agreed = await askFirst(targets[0], options);
    const selected = await makeRecipe(await selectEntries(targets, options, run), options);
    checkSomethingWasRead(
      selected.entries,
      run.warnings.find(({ code }) => code === 'file-unreadable'),
    );
    const recipe = (await options.adjust?.(selected, run)) ?? selected;
    const { entries } = recipe;
    await checkFit(recipe, targets[0]);
    const made = await makeArchive({ recipe, targets, agreed }, options, fitted(run, entries, options));
    // The workers can end while the index is written.
    if (!options.pool) run.pool.close().catch(() => {});
    const stored = storedEntries(made, run);
    const result = await conclude(made, stored, agreed, options, run);
    for (const entry of stored) options.onStored?.(entry);
    const deleted = options.move
      ? await (await import('./commit/move.ts')).deleteStored(entries, made.winner.manifest.stored, run)
      : undefined;
    return {
      ...result,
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
  const [first = target, ...others] = await (await import('./contest/race.ts')).raceTargets(options);
  return [first, ...others];
}

/** Asks before the work, if the name is known by then. Under `-e` that depends on what the archive holds. */
async function askFirst(target: Target, options: PackOptions): Promise<string[]> {
  const place = placeOf(target, options);
  if (!place) return [];
  const exists = archiveExists(place.path, place.name);
  const copies = await askAboutCopy(place, options);
  if (options.best !== undefined) return copies;
  return [...copies, ...(await consentToOccupy(place, exists && options.compareExisting ? [place.path] : [], options))];
}

export async function selectEntries(targets: Target[], options: PackOptions, run: Run): Promise<SourceEntry[]> {
  const { cwd = '', copyTo } = options;
  const archives = targets
    .flatMap(({ path }) => path ?? [])
    .flatMap((path) => (copyTo === undefined ? path : [path, resolve(cwd, copyTo, basename(path))]));
  const indexes = await Promise.all(archives.map(ownIndexes));
  const onFound = (done: number): void => {
    if (done >= MANY_FILES) run.pool.warm?.();
    options.onProgress?.({ stage: 'select', done, total: undefined });
  };
  return select(options, { run, never: [...archives, ...indexes.flat(), ...(options.never ?? [])], onFound });
}

/** A small job is done before a worker would have started, unless it shares workers that are running. */
export function fitted(run: Run, entries: readonly { size: number }[], options: PackOptions): Run {
  const slow = options.effort === 'max' || options.best !== undefined;
  return slow || options.pool || sum(entries, ({ size }) => size + 256) > MiB ? run : { ...run, pool: inlinePool };
}

export function storedEntries({ winner: { manifest } }: Made, run: Run): SourceEntry[] {
  for (const warning of manifest.warnings) run.warn(warning);
  return inPathOrder(
    Array.from(manifest.stored.values(), ({ entry }) => entry),
    ({ path }) => path,
  );
}

/** Indexes and copies what was committed, and says what was done. */
export async function conclude(
  made: Made,
  entries: SourceEntry[],
  agreed: readonly string[],
  options: PackOptions,
  run: Run,
): Promise<Omit<PackResult, 'seconds' | 'warnings'>> {
  const { job, winner, files } = made;
  const { adapter } = job.target;
  const place = placeOf(job.target, options);
  if (!place || !files) return { ...describe(made, entries), index: null };
  const stream = winner.form === 'solid' ? job.target.stream : adapter.holds === 'stream' ? 'tar' : '';
  const about = { archiver: adapter.name, stream, comment: job.summary.comment, reproducible: job.reproducible };
  const committed = { ...about, place, files, entries, volumeSize: options.volumeSize };
  return { ...describe(made, entries), ...(await deliver(committed, agreed, options, run)) };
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
