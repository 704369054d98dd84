import { CrushError } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import { breathe, type Run } from '../../base/run.ts';
import { memoryBudget } from '../../base/session.ts';
import { sum } from '../../base/sum.ts';
import { select } from '../../select/select.ts';
import type { PackOptions } from '../options.ts';
import { type Footprint, footprintOf, interfere } from './footprint.ts';

export interface ScheduledJob {
  /** Given only if the job is one `pack` and nothing more. Any other job runs alone. */
  options?: PackOptions | undefined;
  /** It deals with its own failure. */
  run(): Promise<void>;
}

/** A larger job keeps the workers busy by itself. */
const SMALL = { bytes: 16 * MiB, entries: 5000 };
/** Memory that a job may need for each byte of its files, which unwrapping can multiply. */
const MEMORY_PER_BYTE = 16;

/** Runs the jobs with the outcome of one after the other. Small ones that cannot affect each other overlap. */
export async function runJobs(jobs: readonly ScheduledJob[], run: Run): Promise<void> {
  const { threads } = run.pool;
  const running = new Map<Promise<void>, Footprint>();
  const waitWhile = async (blocked: () => boolean): Promise<void> => {
    while (blocked()) await Promise.race(running.keys());
  };
  try {
    for (const job of jobs) {
      await breathe(run.signal);
      const { options } = job;
      const footprint = options && threads > 1 ? await footprintOf(options, run.signal) : undefined;
      if (options && footprint) {
        await waitWhile(() => running.size >= threads || [...running.values()].some((it) => interfere(it, footprint)));
        if (await isSmall(options, run)) {
          const done: Promise<void> = job.run().finally(() => running.delete(done));
          running.set(done, footprint);
          continue;
        }
      }
      await waitWhile(() => running.size > 0);
      await job.run();
    }
  } finally {
    await waitWhile(() => running.size > 0);
  }
}

/** Whether it fits one thread's share of the memory. */
async function isSmall(options: PackOptions, { signal, pool }: Run): Promise<boolean> {
  if (options.best !== undefined) return false;
  const onFound = (count: number): void => {
    if (count > SMALL.entries) throw new CrushError('LIMIT', 'it is not small');
  };
  const entries = await select(options, { run: { signal, warn: () => {} }, never: [], onFound }).catch(() => undefined);
  const most = Math.min(SMALL.bytes, memoryBudget(options) / pool.threads / MEMORY_PER_BYTE);
  return entries !== undefined && sum(entries, ({ size }) => size) <= most;
}
