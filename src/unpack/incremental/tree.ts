import { type BigIntStats, chmodSync, lstatSync, statSync } from 'node:fs';
import type { Entry } from '../../base/entry.ts';
import { diskPath } from '../../base/names.ts';
import { metadataDifferences } from '../disk-differences.ts';
import type { Placement } from '../placement.ts';
import { parentOf } from '../restore/folders.ts';

/** The restored tree, by safe paths. What lies behind a link is not part of it. */
export class Tree {
  readonly root: string;
  readonly #place: Placement;

  constructor(root: string, place: Placement) {
    this.root = root;
    this.#place = place;
  }

  onDisk(path: string): string | Buffer {
    return diskPath(`${this.root}/${path}`);
  }

  find(path: string): BigIntStats | undefined {
    const parent = parentOf(path);
    if (parent !== '' && !this.find(parent)?.isDirectory()) return undefined;
    return lstatSync(this.onDisk(path), { bigint: true, throwIfNoEntry: false });
  }

  /** Whether `path` is as restoring `entry` would leave it. */
  has(path: string, entry: Entry | undefined): boolean {
    const stats = this.find(path);
    if (!entry || !stats) return !entry && !stats;
    const { mtimeNs, mode } = this.#place(entry) ?? entry;
    // Set-id bits come back only with their owner.
    const setId = Number(stats.mode) & 0o6000;
    const expected = {
      ...entry,
      mtimeNs: entry.mtimeNs === undefined ? undefined : mtimeNs,
      mode: entry.mode === undefined || mode === undefined ? undefined : (mode & 0o1777) | setId,
    };
    return metadataDifferences(expected, this.onDisk(path), stats).length === 0;
  }

  /** Does something to `path`, whose folder is real but may have been restored read-only. */
  inFolderOf(path: string, action: () => void): void {
    const folder = this.onDisk(parentOf(path));
    const { mode } = statSync(folder);
    const locked = (mode & 0o700) !== 0o700;
    if (locked) chmodSync(folder, mode | 0o700);
    try {
      action();
    } finally {
      if (locked) chmodSync(folder, mode);
    }
  }
}
