import { closeSync, lstatSync, openSync, type PathLike, readdirSync, readlinkSync, renameSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { readFully } from '../base/descriptors.ts';
import { type Entry, NS_PER_SECOND } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import { KiB } from '../base/limits.ts';
import { diskPath, nameFromBytes } from '../base/names.ts';
import { breathe, type Run } from '../base/run.ts';
import type { DiskState, RestoreOptions } from './options.ts';
import type { Obstacle, RestorePolicy } from './restore/policy.ts';

/** Decides, by the options or by asking, whether an entry may take the place of what is on the disk. */
export function consentOf(options: RestoreOptions, run: Run): RestorePolicy['mayReplace'] {
  const { only, keepOldFiles, keepNewerFiles, backup } = options;
  // As in tar, these two are the answer: a backup loses nothing, and --keep-newer-files says what may go.
  let standing = (backup || keepNewerFiles) && options.overwrite !== false ? true : options.overwrite;
  let declinedAll = false;

  const agreed = async (entry: Entry, obstacle: Obstacle): Promise<boolean> => {
    const { path } = entry;
    const keep = (level: 'notice' | 'warning' | 'error', code: string, why: string): false => {
      run.warn({ level, code, message: `"${path}" was not extracted: ${why}`, path });
      return false;
    };
    if (keepOldFiles) return keep('error', 'exists', 'it exists');
    if (only === 'new' || declinedAll) return false;
    if ((only === 'newer' || keepNewerFiles) && ageOnDisk(entry, obstacle) !== 'older') {
      return keepNewerFiles ? keep('notice', 'ignore-newer', 'the one on disk is newer or as old') : false;
    }
    if (typeof standing === 'boolean') return standing || keep('warning', 'exists', 'it exists');
    if (!standing) {
      const hint = 'pass -o to overwrite files, or -a to extract only new ones';
      throw new CrushError('EXISTS', `"${path}" already exists`, { hint, path });
    }
    const { size, mtimeNs } = obstacle.stats;
    const disk = { size: Number(size), mtimeNs, state: await stateOnDisk(entry, obstacle, run.signal) };
    const answer = await standing({ entry, path: obstacle.path, disk });
    if (answer === 'quit') throw new CrushError('ABORTED', 'stopped at your request');
    if (answer === 'all') standing = true;
    declinedAll = answer === 'none';
    return answer === 'yes' || answer === 'all';
  };

  return async (entry, obstacle) => {
    if (!(await agreed(entry, obstacle))) return false;
    if (backup) {
      await obstacle.stage();
      renameSync(diskPath(obstacle.path), diskPath(backupPath(obstacle.path, backup)));
    }
    return true;
  };
}

/** Undefined if the times agree as far as the archive and the disk can record them. */
function ageOnDisk({ mtimeNs, dosAttributes }: Entry, { stats }: Obstacle): 'newer' | 'older' | undefined {
  if (mtimeNs === undefined) return undefined;
  const step = mtimeNs % NS_PER_SECOND !== 0n ? 1000n : NS_PER_SECOND * (dosAttributes === undefined ? 1n : 2n);
  const lead = stats.mtimeNs - mtimeNs;
  return lead >= step ? 'newer' : lead <= (step === NS_PER_SECOND ? -1n : -step) ? 'older' : undefined;
}

async function stateOnDisk(entry: Entry, obstacle: Obstacle, signal: AbortSignal): Promise<DiskState> {
  const age = ageOnDisk(entry, obstacle);
  if (age) return age;
  const { stats } = obstacle;
  const old = diskPath(obstacle.path);
  const work = await obstacle.stage();
  const fresh = work && lstatSync(work, { bigint: true });
  if (!work || !fresh || fresh.size !== stats.size) return 'same-date-other-size';
  // Above the permissions, a mode holds the type.
  let same = fresh.mode >> 12n === stats.mode >> 12n && fresh.rdev === stats.rdev;
  if (same && stats.isSymbolicLink()) same = readlinkSync(old, 'buffer').equals(readlinkSync(work, 'buffer'));
  if (same && stats.isFile()) same = await sameContent([old, work], signal);
  return same ? 'identical' : 'same-date-other-content';
}

/** False also where one of them cannot be read. */
async function sameContent(paths: PathLike[], signal: AbortSignal): Promise<boolean> {
  const files: number[] = [];
  try {
    for (const path of paths) files.push(openSync(path, 'r'));
    const buffers = files.map(() => Buffer.allocUnsafe(256 * KiB));
    for (let position = 0; ; position += buffers[0]!.length) {
      const [a, b] = buffers.map((into, side) => into.subarray(0, readFully(files[side]!, into, position)));
      if (a!.length === 0 || !a!.equals(b!)) return a!.equals(b!);
      await breathe(signal);
    }
  } catch (error) {
    if (error instanceof CrushError) throw error;
    return false;
  } finally {
    for (const file of files) closeSync(file);
  }
}

/** GNU's names: `NAME~`, or `NAME.~N~` with the next number. */
function backupPath(path: string, kind: NonNullable<RestoreOptions['backup']>): string {
  if (kind === 'simple') return `${path}~`;
  const name = basename(path);
  let last = 0;
  for (const sibling of readdirSync(diskPath(dirname(path)), 'buffer').map(nameFromBytes)) {
    const number = sibling.startsWith(name) && /^\.~(\d+)~$/.exec(sibling.slice(name.length))?.[1];
    if (number) last = Math.max(last, Number(number));
  }
  return kind === 'existing' && last === 0 ? `${path}~` : `${path}.~${last + 1}~`;
}
