import { resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { SourceEntry, Stamp } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { byPath } from '../../base/names.ts';
import type { Run } from '../../base/run.ts';
import { timeStepOf } from '../../base/time-step.ts';
import { encodeIncrement, type Increment } from '../../formats/incremental/increment.ts';
import type { KnownEntry, Snapshot } from '../../formats/incremental/snapshot.ts';
import { isReadable } from '../../solid/source-file.ts';
import { finalPath } from '../commit/commit.ts';
import type { Recipe } from '../job.ts';
import type { PackOptions } from '../options.ts';
import { resolveTarget } from '../target.ts';
import { byItsPath, compareWithSnapshot } from './compare.ts';
import { readSnapshot } from './snapshot-file.ts';
import { extendTrail, outline, sampleChanges } from './witnesses.ts';

/** A kernel's coarse clock stands still for up to 16 ms. */
const TICK_MS = 20;
const NS_PER_MS = 1_000_000n;

interface Narrowed {
  increment: Increment;
  survivors: Map<string, KnownEntry>;
  /** No content was read before this. */
  readFromNs: bigint;
}

/** One step in a series of backups: it narrows a run to what has changed, and then gives the next snapshot. */
export class SeriesStep {
  /** Where the snapshot's bytes are. */
  readonly path: string;
  readonly #given: PackOptions;
  readonly #previous: Snapshot | undefined;
  #narrowed: Narrowed | undefined;

  constructor(snapshot: string, given: PackOptions) {
    const typed = resolve(given.cwd ?? '', snapshot);
    this.#given = given;
    checkOptions(typed, given);
    this.#previous = readSnapshot(typed, snapshot);
    this.path = finalPath(typed);
  }

  /** The options given, so changed that only what is new gets stored. */
  get options(): PackOptions {
    const given = this.#given;
    const adjust = async (selected: Recipe, run: Run): Promise<Recipe> => {
      const recipe = await this.#narrow(selected, run);
      return (await given.adjust?.(recipe, run)) ?? recipe;
    };
    return { ...given, never: [...(given.never ?? []), this.path], adjust };
  }

  /** Only after the run. */
  get increment(): Increment {
    return this.#narrowed!.increment;
  }

  /** The snapshot once `stored` is in the archive. What was `changed` while it was read is to be stored again. */
  next(stored: readonly SourceEntry[], changed: ReadonlySet<string | undefined>): Snapshot {
    const { series, sequence } = this.increment;
    const { survivors, readFromNs } = this.#narrowed!;
    const isUnsettled = ({ path, type, stamp }: SourceEntry): boolean =>
      type === 'file' && (changed.has(path) || couldChangeUnseen(stamp, readFromNs));
    const tree = treeAfter(survivors, stored, isUnsettled);
    const changes = sampleChanges(byItsPath(this.#previous?.entries ?? []), tree);
    const trail = extendTrail(this.#previous?.trail ?? [], changes, tree);
    return { series, sequence, entries: [...tree.values()].sort(byPath), trail };
  }

  async #narrow(recipe: Recipe, run: Run): Promise<Recipe> {
    const previous = this.#previous;
    const known = previous?.entries ?? [];
    const tick = sleep(TICK_MS + 2);
    const found = await compareWithSnapshot(known, recipe.entries, this.#given.cwd ?? '', run.signal);
    const { survivors, renames } = found;
    const entries = previous ? found.toStore.filter((entry) => isReadable(entry, run)) : found.toStore;
    const tree = treeAfter(survivors, entries, () => false);
    const changes = sampleChanges(byItsPath(known), tree);
    const increment: Increment = {
      series: previous?.series ?? recipe.summary.id,
      sequence: previous ? previous.sequence + 1 : 0,
      deletions: found.deletions.map((entry) => outline(entry)),
      renames,
      trail: previous?.trail ?? [],
      changes,
    };
    // Once the clock has moved on, a write is either in what gets read or shows in the file's next stamp.
    await tick;
    this.#narrowed = { increment, survivors, readFromNs: BigInt(Date.now()) * NS_PER_MS };
    return { ...recipe, entries, summary: { ...recipe.summary, increment: encodeIncrement(increment) } };
  }
}

function checkOptions(snapshot: string, options: PackOptions): void {
  const { stream, path } = resolveTarget(options);
  const refuse = (when: unknown, message: string, hint: string): void => {
    if (when) throw new CrushError('BAD_OPTION', message, { hint });
  };
  refuse(
    stream !== 'cru',
    `${stream === 'tar' ? 'a tarball' : 'the 1994 stream'} cannot record the deletions that --snapshot finds`,
    'use the default stream, as in backup.zip or backup.cru',
  );
  refuse(options.move, 'the next backup would record as deleted all that -m has moved', 'leave out -m or --snapshot');
  refuse(options.compareExisting, '-e could keep an archive that is not of the series', 'leave out -e or --snapshot');
  refuse(path === snapshot, 'the archive cannot be its own snapshot', 'give the snapshot another name');
}

/** On a disk with a coarse clock, such as FAT, a later write may get the very same times. */
function couldChangeUnseen({ mtimeNs, ctimeNs }: Stamp, readFromNs: bigint): boolean {
  const step = timeStepOf(mtimeNs, ctimeNs);
  const tick = BigInt(TICK_MS) * NS_PER_MS;
  const safeBefore = readFromNs - (step > tick ? step + tick : tick);
  const coarseTime = step > tick && mtimeNs > safeBefore && mtimeNs < readFromNs + step;
  return ctimeNs > safeBefore || coarseTime;
}

/** `stored` is in path order, so a hard link comes after its file. */
function treeAfter(
  survivors: ReadonlyMap<string, KnownEntry>,
  stored: readonly SourceEntry[],
  isUnsettled: (entry: SourceEntry) => boolean,
): Map<string, KnownEntry> {
  const tree = new Map(survivors);
  for (const entry of stored) {
    const { path, source, type, target = '' } = entry;
    const file = type === 'hardlink' ? tree.get(target) : { ...entry, unsettled: isUnsettled(entry) };
    if (file) tree.set(path, type === 'hardlink' ? { ...file, path, source } : file);
  }
  return tree;
}
