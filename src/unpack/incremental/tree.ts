import { type BigIntStats, chmodSync, lstatSync } from 'node:fs';
import type { Entry } from '../../base/entry.ts';
import { diskPath } from '../../base/names.ts';
import { metadataDifferences } from '../disk-differences.ts';
import type { Placement } from '../placement.ts';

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
    let stats: BigIntStats | undefined;
    for (const step of [...foldersAbove(path), path]) {
      if (stats && !stats.isDirectory()) return undefined;
      stats = this.#look(step, () => lstatSync(this.onDisk(step), { bigint: true, throwIfNoEntry: false }));
      if (!stats) return undefined;
    }
    return stats;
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
    return this.#look(path, () => metadataDifferences(expected, this.onDisk(path), stats)).length === 0;
  }

  /** Does something to `path`. The folders above it are real, but may have been restored with modes that forbid it. */
  unlocked<T>(path: string, action: () => T): T {
    const locked: [string | Buffer, number][] = [];
    try {
      for (const folder of foldersAbove(path).map((above) => this.onDisk(above))) {
        const { mode } = lstatSync(folder);
        if ((mode & 0o700) === 0o700) continue;
        chmodSync(folder, mode | 0o700);
        locked.push([folder, mode]);
      }
      return action();
    } finally {
      for (const [folder, mode] of locked.reverse()) chmodSync(folder, mode);
    }
  }

  #look<T>(path: string, look: () => T): T {
    try {
      return look();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EACCES') throw error;
      return this.unlocked(path, look);
    }
  }
}

/** The topmost comes first. */
function foldersAbove(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}
