import { KiB, MiB } from '../../src/base/limits.ts';

/** Both methods are serial, so a member up to this size goes to the pool whole, and a longer one streams. */
export const SHORT_BYTES = 8 * MiB;

export const BATCH_BYTES = 512 * KiB;
