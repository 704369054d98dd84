import type { Entry, EntryType } from '../base/entry.ts';

/** An entry as listings give it. A byte of a name that is not UTF-8 appears as the lone surrogate U+DC00 + byte. */
export interface ListedEntry {
  path: string;
  type: EntryType;
  size: number;
  /** ISO 8601, in UTC; null where the format has none. */
  mtime: string | null;
  /** Permission bits; null where the format has none. */
  mode: number | null;
  /** Of links only. */
  target?: string;
}

export function publicEntry({ path, type, size, mtimeNs, mode, target }: Entry): ListedEntry {
  const mtime = mtimeNs === undefined ? null : new Date(Number(mtimeNs / 1_000_000n)).toJSON();
  return { path, type, size, mtime, mode: mode ?? null, ...(target === undefined ? {} : { target }) };
}
