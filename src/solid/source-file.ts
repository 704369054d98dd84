import { accessSync, type BigIntStats, closeSync, constants, fstatSync, openSync, statSync } from 'node:fs';
import { readFully } from '../base/descriptors.ts';
import type { SourceEntry, Stamp } from '../base/entry.ts';
import { toCrushError } from '../base/errors.ts';
import type { Warning } from '../base/events.ts';
import { MiB } from '../base/limits.ts';
import { diskPath } from '../base/names.ts';
import type { Run } from '../base/run.ts';

/** What a worker needs in order to read a chosen file. */
export type Source = Pick<SourceEntry, 'source' | 'stamp'>;

export function sourceOf({ source, stamp }: SourceEntry): Source {
  return { source, stamp };
}

export interface OpenSource {
  /** Returns how much there was. What lies past the file's end is filled with zeros, and counts as a change. */
  read(into: Uint8Array, position: number): number;
  /** The size now, if the file is no longer as it was chosen. */
  changedSize(): number | undefined;
  close(): void;
}

export function matchesStamp(now: BigIntStats, stamp: Stamp): boolean {
  const sameTimes = now.mtimeNs === stamp.mtimeNs && now.ctimeNs === stamp.ctimeNs;
  return sameTimes && now.ino === stamp.inode && Number(now.size) === stamp.size;
}

export function hasChanged({ source, stamp }: Source): boolean {
  try {
    return !matchesStamp(statSync(diskPath(source), { bigint: true }), stamp);
  } catch {
    return true;
  }
}

/** A FIFO that has taken the file's place must not make the run wait. */
const FLAGS = constants.O_RDONLY | (constants.O_NONBLOCK ?? 0);

export function openSource({ source, stamp }: Source): OpenSource {
  const descriptor = openSync(diskPath(source), FLAGS);
  let endedEarly = false;
  return {
    read(into, position) {
      const count = readFully(descriptor, into, position);
      if (count < into.length) {
        into.fill(0, count);
        endedEarly = true;
      }
      return count;
    },
    changedSize() {
      const now = fstatSync(descriptor, { bigint: true });
      return matchesStamp(now, stamp) && !endedEarly ? undefined : Number(now.size);
    },
    close: () => closeSync(descriptor),
  };
}

/** How much a file may have grown and still be stored whole. */
const GROWTH = MiB;

/** Reads a file that fits in memory. If it has changed, as it is now. */
export function readSource(source: Source): { bytes: Buffer; changed: boolean } {
  const file = openSource(source);
  try {
    let bytes = Buffer.allocUnsafe(source.stamp.size);
    file.read(bytes, 0);
    const size = file.changedSize();
    if (size === undefined) return { bytes, changed: false };
    bytes = Buffer.allocUnsafe(Math.min(Math.max(size, bytes.length), bytes.length + GROWTH));
    return { bytes: bytes.subarray(0, file.read(bytes, 0)), changed: true };
  } finally {
    file.close();
  }
}

/** Why a file could not be read, in words that follow its name. Faults of the run itself are thrown. */
export function whyUnreadable(error: unknown): string {
  const { code, syscall } = error as NodeJS.ErrnoException;
  if (!syscall || code === 'EMFILE' || code === 'ENFILE' || code === 'ENOMEM') throw error;
  return code === 'ENOENT' ? 'it has vanished' : toCrushError(error, 'read it').message;
}

/** Warns of a file that is not, for runs that must know before they pack. */
export function isReadable({ path, type, source }: SourceEntry, run: Pick<Run, 'warn'>): boolean {
  try {
    if (type === 'file' || type === 'hardlink') accessSync(diskPath(source), constants.R_OK);
    return true;
  } catch (error) {
    run.warn(leftOutWarning(path, whyUnreadable(error)));
    return false;
  }
}

export function leftOutWarning(path: string, why: string): Warning {
  return { level: 'warning', code: 'file-unreadable', message: `left out "${path}": ${why}`, path };
}

/** It has the code of a change, since the file is in the archive, and the next incremental backup must take it again. */
export function unreadWarning(path: string, why: string): Warning {
  const message = `a part of "${path}" is stored as zeros: ${why}`;
  return { level: 'warning', code: 'file-changed', message, hint: 'do not rely on the stored copy', path };
}

export function changedWarning(path: string): Warning {
  const message = `"${path}" changed while it was being read, so the stored copy may be incomplete`;
  return { level: 'warning', code: 'file-changed', message, hint: 'store it again when it is at rest', path };
}
