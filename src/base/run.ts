import { CrushError } from './errors.ts';
import type { Warning } from './events.ts';
import type { Pool } from './pool.ts';

export type Effort = 'fast' | 'normal' | 'max';

/** What every stage of one crush or uncrush run shares. */
export interface Run {
  pool: Pool;
  signal: AbortSignal;
  /** Where work files go. */
  tempDir: string;
  warn(warning: Warning): void;
}

export function throwIfAborted(signal: AbortSignal): void {
  if (!signal.aborted) return;
  if (signal.reason instanceof CrushError) throw signal.reason;
  throw new CrushError('ABORTED', 'interrupted', { cause: signal.reason });
}

const TURN_MS = 25;
let turnEnds = 0;

/** Await this in long synchronous work: now and then it lets signals, timers and workers' replies through. */
export function breathe(signal: AbortSignal): Promise<void> | undefined {
  throwIfAborted(signal);
  if (Date.now() < turnEnds) return undefined;
  return new Promise<void>((resolve) => setImmediate(resolve)).then(() => {
    turnEnds = Date.now() + TURN_MS;
    throwIfAborted(signal);
  });
}
