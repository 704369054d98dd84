import { type BigIntStats, readlinkSync } from 'node:fs';
import type { Entry } from '../base/entry.ts';
import { nameFromBytes } from '../base/names.ts';
import { FINEST_STEP_NS, timeStepOf } from '../base/time-step.ts';
import { typeOf } from '../select/source-entry.ts';

export type Aspect = 'missing' | 'type' | 'size' | 'content' | 'time' | 'mode' | 'target';

/**
 * How a thing on disk differs from an entry, in all that the entry records but its content. Times may be apart by
 * less than a step of the disk's clock, or than `stepNs`.
 */
export function metadataDifferences(
  entry: Entry,
  onDisk: string | Buffer,
  stats: BigIntStats,
  stepNs = FINEST_STEP_NS,
): Aspect[] {
  const { type, size, mtimeNs, mode, target } = entry;
  if (typeOf(stats) !== type) return ['type'];
  const aspects: Aspect[] = [];
  if (type === 'file' && Number(stats.size) !== size) aspects.push('size');
  if (mtimeNs !== undefined) {
    const apart = stats.mtimeNs > mtimeNs ? stats.mtimeNs - mtimeNs : mtimeNs - stats.mtimeNs;
    // Nobody sets a ctime, so it shows how fine the disk's clock is.
    if (apart >= stepNs && apart >= timeStepOf(stats.mtimeNs, stats.ctimeNs)) aspects.push('time');
  }
  const hasMode = mode !== undefined && type !== 'symlink' && process.platform !== 'win32';
  if (hasMode && (Number(stats.mode) & 0o7777) !== mode) aspects.push('mode');
  if (type === 'symlink' && nameFromBytes(readlinkSync(onDisk, 'buffer')) !== target) aspects.push('target');
  return aspects;
}
