import type { SourceEntry } from '../base/entry.ts';
import type { Warning } from '../base/events.ts';
import { changedWarning, leftOutWarning } from './source-file.ts';

export interface StoredEntry {
  /** Its size is what was stored. */
  entry: SourceEntry;
  /** The CRC-32 of the bytes as they came from the disk. */
  crc: number;
  changed: boolean;
}

/** What went into one archive. The read-back is matched with it, and `-m` deletes by it. */
export class Manifest {
  readonly stored = new Map<string, StoredEntry>();
  readonly warnings: Warning[] = [];

  add(
    entry: SourceEntry,
    read: { size: number; crc: number; changed: boolean } = { size: 0, crc: 0, changed: false },
  ): SourceEntry {
    const stored = read.size === entry.size ? entry : { ...entry, size: read.size };
    if (read.changed) this.warnings.push(changedWarning(entry.path));
    this.stored.set(entry.path, { entry: stored, crc: read.crc, changed: read.changed });
    return stored;
  }

  leaveOut(entry: SourceEntry, why: string): void {
    this.warnings.push(leftOutWarning(entry.path, why));
  }

  /** Adds an entry that has no content, unless it is a hard link to a file that was left out. */
  addEmpty(entry: SourceEntry): boolean {
    const orphan = entry.type === 'hardlink' && !this.stored.has(entry.target ?? '');
    if (orphan) this.leaveOut(entry, `it is a hard link to "${entry.target}", which was left out`);
    else this.add(entry);
    return !orphan;
  }
}
