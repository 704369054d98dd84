import type { SourceEntry } from '../../base/entry.ts';
import { KiB, MiB } from '../../base/limits.ts';
import { mapAhead } from '../../base/map-ahead.ts';
import { breathe, type Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { leftOutWarning, sourceOf } from '../../solid/source-file.ts';
import type { Grain } from './features.ts';
import scanFeaturesTask, { type Stretch, type StretchScan, WRAPPED_BYTES } from './scan-features.task.ts';

export interface Piece extends Stretch, Omit<StretchScan, 'features'> {
  /** About how many of its bytes repeat nothing that the archive could refer to. */
  novelty: number;
}

export interface Reach {
  /** How far back repeats are found. */
  window: number;
  /** Whether copies and near copies are brought together from further away. */
  gathers: boolean;
  width: Grain['width'];
  unwrap: boolean;
}

/** These bound the memory, whatever the size of the files. */
const MOST_FEATURES = 2 ** 18;
const BATCH = { bytes: 8 * MiB, stretches: 1024 };
export const FINEST_SPACING = 16;

/** Reads all the files once, in the workers, and says how much is new in each piece of them. */
export async function measureNovelty(
  files: readonly SourceEntry[],
  reach: Reach,
  onScanned: (bytes: number) => void,
  run: Run,
): Promise<Piece[]> {
  const spacing = Math.max(FINEST_SPACING, sum(files, ({ size }) => size) / MOST_FEATURES);
  const grain = { spacing, width: reach.width };
  const replies = mapAhead(batches(files), 2 * run.pool.threads, async (batch) => {
    const stretches = batch.map(({ stretch }) => stretch);
    return { batch, ...(await run.pool.run(scanFeaturesTask, { stretches, grain, unwrap: reach.unwrap })) };
  });
  const counter = new NoveltyCounter(reach);
  const pieces: Piece[] = [];
  for await (const { batch, scans, features } of replies) {
    await breathe(run.signal);
    let start = 0;
    for (const [at, scan] of scans.entries()) {
      const { stretch, path } = batch[at]!;
      onScanned(stretch.length);
      if (typeof scan === 'string') {
        if (stretch.offset === 0) run.warn(leftOutWarning(path, scan));
        continue;
      }
      const novelty = spacing * counter.count(features.subarray(start, start + scan.features), scan.bytes);
      pieces.push({ ...stretch, stratum: scan.stratum, bytes: scan.bytes, novelty });
      start += scan.features;
    }
  }
  return pieces;
}

export class NoveltyCounter {
  readonly reach: Reach;
  /** Where each feature was last seen, in KiB. */
  readonly #seen = new Map<number, number>();
  #position = 0;

  constructor(reach: Reach) {
    this.reach = reach;
  }

  /** How many of the features of the next `bytes` are new. */
  count(features: ArrayLike<number>, bytes: number): number {
    let [unseen, outOfReach] = [0, 0];
    for (let at = 0; at < features.length; at++) {
      const here = Math.floor((this.#position + (bytes * at) / features.length) / KiB);
      const last = this.#seen.get(features[at]!);
      if (last === undefined) unseen++;
      else if ((here - last) * KiB > this.reach.window) outOfReach++;
      this.#seen.set(features[at]!, here);
    }
    const gathered = this.reach.gathers && 2 * unseen < features.length;
    this.#position += gathered ? (bytes * unseen) / features.length : bytes;
    return gathered ? unseen : unseen + outOfReach;
  }
}

type Batch = { stretch: Stretch; path: string }[];

function* batches(files: readonly SourceEntry[]): Generator<Batch> {
  let batch: Batch = [];
  let bytes = 0;
  for (const file of files) {
    const step = file.size <= WRAPPED_BYTES ? file.size : MiB;
    for (let offset = 0; offset < file.size; offset += step) {
      const length = Math.min(step, file.size - offset);
      batch.push({ stretch: { ...sourceOf(file), offset, length }, path: file.path });
      bytes += length;
      if (bytes < BATCH.bytes && batch.length < BATCH.stretches) continue;
      yield batch;
      [batch, bytes] = [[], 0];
    }
  }
  if (batch.length > 0) yield batch;
}
