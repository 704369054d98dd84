import { createRequire } from 'node:module';
import type { Tinypool } from 'tinypool';
import { builtFile } from './built-files.ts';
import { CrushError, type ErrorCode } from './errors.ts';
import { movable, type Task } from './task.ts';

export interface Pool {
  readonly threads: number;
  /**
   * Byte arrays arrive at either end as Uint8Array (see `asBuffer`, `ownBytes`). Large ones in the output are moved,
   * so a task must not return memory that it keeps. With `move`, so are those in the input, and the caller loses them.
   */
  run<In, Out>(task: Task<In, Out>, input: In, options?: { move?: boolean }): Promise<Out>;
  /** Starts the workers ahead of a task that is sure to come. */
  warm?(): void;
  /** Stops the workers, also in mid-task. */
  close(): Promise<void>;
}

export interface TaskRequest {
  name: string;
  input: unknown;
}

export type TaskReply =
  | { output: unknown }
  | { failure: { code: ErrorCode; message: string; hint: string | undefined; path: string | undefined } };

/** Runs tasks on the calling thread: for jobs too small to repay a worker's start, and inside a worker. */
export const inlinePool: Pool = {
  threads: 1,
  run: async (task, input) => task.run(input),
  close: async () => {},
};

/** Workers start with the first task. */
export function workerPool(threads: number): Pool {
  let workers: Promise<Tinypool> | undefined;
  let stopping: Promise<void> | undefined;
  let closed = false;
  const start = async (): Promise<Tinypool> => {
    // Not `import`, which would wait for whatever synchronous work the caller goes on with.
    const { Tinypool }: typeof import('tinypool') = createRequire(import.meta.url)('tinypool');
    return new Tinypool({
      filename: builtFile('worker.js'),
      minThreads: threads,
      maxThreads: threads,
      useAtomics: false,
      resourceLimits: { maxYoungGenerationSizeMb: 12 },
      // Meant for the caller's own script, this flag would stop a worker from starting.
      ...(process.execArgv.some((flag) => flag.startsWith('--input-type')) && { execArgv: [] }),
    });
  };
  return {
    threads,
    async run<In, Out>(task: Task<In, Out>, input: In, options?: { move?: boolean }): Promise<Out> {
      if (!closed) workers ??= start();
      const started = await workers;
      if (closed || !started) throw new CrushError('ABORTED', 'interrupted');
      const request: TaskRequest = { name: task.name, input };
      const reply: TaskReply = await started.run(request, { transferList: options?.move ? movable(input) : [] });
      if ('failure' in reply) throw new CrushError(reply.failure.code, reply.failure.message, reply.failure);
      return reply.output as Out;
    },
    warm(): void {
      if (!closed) workers ??= start();
      // The first task reports a failure.
      workers?.catch(() => {});
    },
    async close(): Promise<void> {
      closed = true;
      stopping ??= workers?.then((started) => {
        started.cancelPendingTasks();
        return started.destroy();
      });
      await stopping;
    },
  };
}
