import { existsSync, type StatsFs, statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { CrushError } from '../base/errors.ts';
import { diskPath } from '../base/names.ts';

/** `destination` is absolute, and need not exist yet. */
export function checkFreeSpace(destination: string, needed: number): void {
  const disk = diskOf(destination);
  // Some network and FUSE file systems report no size at all.
  if (!disk || disk.blocks === 0) return;
  const free = disk.bsize * (process.geteuid?.() === 0 ? disk.bfree : disk.bavail);
  if (needed <= free) return;
  throw new CrushError('DISK_FULL', `extracting needs ${needed} bytes, but the disk has only ${free} free`, {
    hint: 'free some space, extract fewer files, or choose another disk',
    path: destination,
  });
}

function diskOf(path: string): StatsFs | undefined {
  if (!existsSync(diskPath(path)) && dirname(path) !== path) return diskOf(dirname(path));
  try {
    return statfsSync(diskPath(path));
  } catch {
    return undefined;
  }
}
