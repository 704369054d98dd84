import { pathToFileURL } from 'node:url';
import { Worker } from 'node:worker_threads';
import { builtFile } from '../../base/built-files.ts';
import { CrushError, damaged, toCrushError, truncated } from '../../base/errors.ts';
import type { Input } from '../../base/input.ts';
import { throwIfAborted } from '../../base/run.ts';
import { asBuffer } from '../../base/task.ts';
import { COUNTER, INPUT_BYTES, type Job, type Report } from './thread-messages.ts';

/** A finished thread waits this long for another job, which then starts several times sooner. */
const SPARE_MS = 500;

let spare: { worker: Worker; timer: NodeJS.Timeout } | undefined;

// Not from the pool: a decoder that waits for its reader must not hold a thread that the reader may need.
function takeThread(): Worker {
  if (spare) {
    const { worker, timer } = spare;
    clearTimeout(timer);
    spare = undefined;
    return worker;
  }
  const start = `import(${JSON.stringify(pathToFileURL(builtFile('worker.js')).href)}).then((worker) => worker.default({ name: 'seven-zip-thread' }))`;
  return new Worker(start, { eval: true, execArgv: [] });
}

function releaseThread(worker: Worker, isIdle: boolean): void {
  const stop = (): void => {
    if (spare?.worker === worker) spare = undefined;
    void worker.terminate();
  };
  worker.removeAllListeners('message').unref();
  if (isIdle && !spare) spare = { worker, timer: setTimeout(stop, SPARE_MS).unref() };
  else stop();
}

function explain(complaint: string, what: string): CrushError {
  if (/unexpected end/i.test(complaint)) return truncated(`in the middle of ${what}`);
  if (/unsupported/i.test(complaint)) {
    return new CrushError('UNSUPPORTED', `${what} uses a method that crush does not have`, {
      hint: 'open it with the program that made it',
    });
  }
  if (/allocate/i.test(complaint)) {
    return new CrushError('LIMIT', `${what} needs more memory than crush can give it`, {
      hint: 'open it with the program that made it',
    });
  }
  if (/after the end/i.test(complaint)) return damaged(`something else follows ${what}`);
  return damaged(/crc failed/i.test(complaint) ? `${what} fails its checksum` : `${what} does not decode`);
}

/**
 * The content of a file of 7-Zip's `type`, in bounded memory. Input without a size is read once, in order. It gives
 * what it could decode before it throws; `what` names the input then, as in "an xz stream".
 */
export async function* extractStream(
  type: string,
  input: Input,
  what: string,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  throwIfAborted(signal);
  const job: Job = {
    args: ['e', `-t${type}`, '-so', input.size === undefined ? '-si' : 'in'],
    size: input.size,
    counters: new Int32Array(new SharedArrayBuffer(8)),
    input: new Uint8Array(new SharedArrayBuffer(INPUT_BYTES)),
  };
  const thread = startJob(job, input, signal);
  try {
    for (let report = await thread.next(); ; report = await thread.next()) {
      if ('chunk' in report) yield asBuffer(report.chunk);
      else if (report.ok) return;
      else throw explain(report.complaint, what);
    }
  } finally {
    thread.release();
  }
}

type Result = Exclude<Report, { readAt: number }>;

function startJob(job: Job, input: Input, signal: AbortSignal): { next(): Promise<Result>; release(): void } {
  const worker = takeThread();
  const results: (Result | { error: unknown })[] = [];
  let inputFailure: { error: unknown } | undefined;
  let isIdle = false;
  let wake = (): void => {};
  const deliver = (result: (typeof results)[number]): void => {
    results.push(result);
    wake();
  };
  const crashed = (error: unknown): void => deliver({ error: toCrushError(error, 'decompress') });
  const aborted = (): void => wake();

  /** Input that fails is shown to 7-Zip as ended, so that it gives up what it holds. */
  async function supply(position: number): Promise<void> {
    const bytes = await input.read(position, INPUT_BYTES).catch((error: unknown) => {
      inputFailure ??= { error };
      return new Uint8Array(0);
    });
    job.input.set(bytes);
    Atomics.store(job.counters, COUNTER.filled, bytes.length);
    Atomics.notify(job.counters, COUNTER.filled);
  }

  worker.on('error', crashed).on('message', (report: Report) => {
    if ('readAt' in report) return void supply(report.readAt);
    isIdle = 'ok' in report;
    deliver(isIdle ? (inputFailure ?? report) : report);
  });
  signal.addEventListener('abort', aborted);
  worker.postMessage(job);

  return {
    async next(): Promise<Result> {
      // Only while somebody waits for it does the thread keep the process alive.
      worker.ref();
      if (results.length === 0 && !signal.aborted) await new Promise<void>((resolve) => (wake = resolve));
      worker.unref();
      throwIfAborted(signal);
      const result = results.shift() as (typeof results)[number];
      if ('error' in result) throw result.error;
      Atomics.sub(job.counters, COUNTER.waiting, 1);
      Atomics.notify(job.counters, COUNTER.waiting);
      return result;
    },
    release(): void {
      signal.removeEventListener('abort', aborted);
      if (isIdle) worker.off('error', crashed);
      releaseThread(worker, isIdle);
    },
  };
}
