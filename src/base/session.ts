import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { resolve } from 'node:path';
import { CrushError, toCrushError } from './errors.ts';
import type { Warning } from './events.ts';
import { MiB } from './limits.ts';
import { workerPool } from './pool.ts';
import { type Run, throwIfAborted } from './run.ts';
import type { RunOptions } from './run-options.ts';

/** What one thread needs with blocks of the default size. */
export const BYTES_PER_THREAD = 512 * MiB;

export function memoryBudget(options: RunOptions): number {
  return options.memory ?? Math.min(totalmem(), process.constrainedMemory() || Number.POSITIVE_INFINITY) / 2;
}

export function threadCount(options: RunOptions): number {
  const { threads } = options;
  if (threads === undefined) {
    return Math.max(1, Math.min(availableParallelism(), Math.floor(memoryBudget(options) / BYTES_PER_THREAD)));
  }
  if (Number.isInteger(threads) && threads >= 1) return threads;
  throw new CrushError('BAD_OPTION', `cannot run on ${threads} threads`, { hint: 'give a whole number from 1 up' });
}

/** Sets up a run, and ends it: workers are stopped, and whatever was thrown leaves as a CrushError. */
export async function withRun<T>(
  options: RunOptions,
  work: (run: Run & { warnings: Warning[] }) => Promise<T>,
): Promise<T> {
  const signal = options.signal ?? new AbortController().signal;
  const pool = options.pool ?? workerPool(threadCount(options));
  const stopWorkers = async (): Promise<void> => (options.pool ? undefined : pool.close());
  const warnings: Warning[] = [];
  const warn = (warning: Warning): void => {
    warnings.push(warning);
    options.onWarning?.(warning);
  };
  signal.addEventListener('abort', stopWorkers);
  try {
    throwIfAborted(signal);
    return await work({
      pool,
      signal,
      tempDir: resolve(options.cwd ?? '', options.tempDir ?? tmpdir()),
      warn,
      warnings,
    });
  } catch (error) {
    throwIfAborted(signal);
    throw toCrushError(error);
  } finally {
    signal.removeEventListener('abort', stopWorkers);
    await stopWorkers();
  }
}
