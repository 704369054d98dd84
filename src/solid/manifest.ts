import type { SourceEntry } from '../base/entry.ts';
import type { Warning } from '../base/events.ts';
import { changedWarning, leftOutWarning, unreadWarning } from './source-file.ts';

export interface StoredEntry {
  /** Its size is what was stored. */
  entry: SourceEntry;
  /** The CRC-32 of the bytes as they came from the disk. */
  crc: number;
  changed: boolean;
  /** Why zeros stand in for a part of it, if they do. It then counts as changed too. */
  unread?: string | undefined;
}

/** What went into one archive. The read-back is matched with it, and `-m` deletes by it. */
export class Manifest {
  readonly stored = new Map<string, StoredEntry>();
  readonly warnings: Warning[] = [];

  add(
    entry: SourceEntry,
    read: Omit<StoredEntry, 'entry'> & { size: number } = { size: 0, crc: 0, changed: false },
  ): SourceEntry {
    const { crc, changed, unread } = read;
    const stored = read.size === entry.size ? entry : { ...entry, size: read.size };
    if (changed) this.warnings.push(unread ? unreadWarning(entry.path, unread) : changedWarning(entry.path));
    this.stored.set(entry.path, { entry: stored, crc, changed, unread });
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
