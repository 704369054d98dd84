import type { PackResult } from './pack-result.ts';

/** What `--update` or `--delete` did. `kept` is `existing` if the archive needed no change. */
export interface ChangeResult extends Omit<PackResult, 'solidBytes'> {
  /** Null for a plain archive. */
  solidBytes: number | null;
  /** Entries, folders included. */
  added: number;
  replaced: number;
  removed: number;
}
