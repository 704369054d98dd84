import { MiB } from '../../base/limits.ts';

// 7-Zip cannot pause, so for a stream it runs on a thread of its own. That thread asks with messages and then sleeps
// until the answer appears in shared memory.

export const INPUT_BYTES = MiB;

/** Places in `Job.counters`. */
export const COUNTER = {
  /** How many bytes `Job.input` holds; -1 while the thread waits for them. */
  filled: 0,
  /** Chunks of output that nobody has taken yet. */
  waiting: 1,
} as const;

export interface Job {
  args: string[];
  size: number | undefined;
  counters: Int32Array;
  input: Uint8Array;
}

export type Report = { readAt: number } | { chunk: Uint8Array } | { ok: boolean; complaint: string };
