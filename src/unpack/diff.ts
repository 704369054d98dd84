import { type BigIntStats, closeSync, lstatSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { readFully } from '../base/descriptors.ts';
import { type Entry, NS_PER_SECOND } from '../base/entry.ts';
import { toCrushError } from '../base/errors.ts';
import type { Member } from '../base/member.ts';
import { byPath, diskPath } from '../base/names.ts';
import { breathe, type Run } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import { FINEST_STEP_NS, timeStepOf } from '../base/time-step.ts';
import { choiceOf } from './choose.ts';
import { type Aspect, metadataDifferences } from './disk-differences.ts';
import { openArchive } from './open/open.ts';
import type { ArchiveSummary, UnpackOptions } from './options.ts';
import { type Placement, placementOf } from './placement.ts';
import { takeContent } from './restore/content.ts';
import { safePath } from './restore/safe-path.ts';
import { countDone, countFailure, type Tally } from './restore/tally.ts';
import { chosenMembers, preview } from './unpack.ts';

export interface Difference {
  path: string;
  differs: Aspect[];
}

export interface DiffResult extends ArchiveSummary {
  /** How many were compared. */
  files: number;
  /** In path order. */
  differences: Difference[];
  /** Paths that could not be compared. */
  failed: string[];
}

interface Comparing {
  root: string;
  stream: ArchiveSummary['stream'];
  place: Placement;
  signal: AbortSignal;
  onBytes(count: number): void;
}

/** Compares the chosen members with what is on the disk where they would be extracted. It writes nothing. */
export function diffArchive(options: UnpackOptions): Promise<DiffResult> {
  return withRun(options, async (run) => {
    const choice = await choiceOf(options, run);
    const place = await placementOf(options);
    const archive = await openArchive(options, run, 'read');
    try {
      const total = choice.learn ? await preview(archive, choice, options, run) : archive.declaredBytes;
      let done = 0;
      const onBytes = (count: number): void => {
        done += count;
        options.onProgress?.({ stage: 'verify', done, total: total && Math.max(total, done) });
      };
      const root = resolve(options.cwd ?? '', options.destination ?? '');
      const comparing = { root, stream: archive.stream, place, signal: run.signal, onBytes };
      const found = await compareAll(chosenMembers(archive, choice, run), comparing, run);
      const { path, archiver, stream, comment = null } = archive;
      return { archive: path, archiver, stream, comment, ...found, warnings: run.warnings };
    } finally {
      await archive.close();
    }
  });
}

async function compareAll(
  members: AsyncIterable<Member>,
  comparing: Comparing,
  run: Run,
): Promise<Omit<DiffResult, keyof ArchiveSummary>> {
  const tally: Tally = { files: 0, bytes: 0, skipped: 0, failed: [] };
  // In a tarball, the last entry of a name counts.
  const found = new Map<string, Aspect[]>();
  for await (const member of members) {
    await breathe(run.signal);
    try {
      const entry = placed(member.entry, comparing);
      if (!entry?.path) continue;
      const differs = await compare({ ...member, entry }, member.entry.target, comparing).catch((error: unknown) => {
        throw toCrushError(error, `compare "${entry.path}"`);
      });
      if (differs.length > 0) found.set(entry.path, differs);
      else found.delete(entry.path);
      countDone(tally, entry);
    } catch (error) {
      countFailure(tally, member.entry.path, error, run);
    }
  }
  const differences = [...found].map(([path, differs]) => ({ path, differs })).sort(byPath);
  return { files: tally.files, differences, failed: tally.failed };
}

function placed(stored: Entry, { place, stream }: Comparing): Entry | undefined {
  const entry = place(stored);
  const origin = stored.dosAttributes !== undefined ? 'dos' : stream ? 'unix' : 'unknown';
  return entry && { ...entry, path: safePath(entry.path, origin).path };
}

function statsOf(path: string, { root }: Comparing): BigIntStats | undefined {
  try {
    return lstatSync(diskPath(`${root}/${path}`), { bigint: true, throwIfNoEntry: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ENOTDIR') return undefined;
    throw error;
  }
}

async function compare(member: Member, storedTarget: string | undefined, comparing: Comparing): Promise<Aspect[]> {
  const { entry, unsized } = member;
  const stats = statsOf(entry.path, comparing);
  if (!stats) return ['missing'];
  if (entry.type === 'hardlink') {
    const target = placed({ ...entry, type: 'file', path: storedTarget ?? '' }, comparing);
    const shared = target && statsOf(target.path, comparing);
    return shared?.ino === stats.ino && shared.dev === stats.dev ? [] : ['target'];
  }
  const onDisk = diskPath(`${comparing.root}/${entry.path}`);
  const sized = unsized ? { ...entry, size: Number(stats.size) } : entry;
  const differs = metadataDifferences(sized, onDisk, stats, formatStep(entry, comparing));
  if (entry.type !== 'file' || differs.includes('type') || differs.includes('size')) return differs;
  return (await sameContent(member, onDisk, Number(stats.size), comparing)) ? differs : ['content', ...differs];
}

/** The version 2 stream keeps times whole. Elsewhere only the time itself shows how finely it was recorded. */
function formatStep({ mtimeNs = 0n }: Entry, { stream }: Comparing): bigint {
  if (stream === 'cru') return FINEST_STEP_NS;
  const step = timeStepOf(mtimeNs);
  return stream === 'tar' && step > NS_PER_SECOND ? NS_PER_SECOND : step;
}

/** Reads the member to its end, so that damage is not taken for a difference. */
async function sameContent(
  member: Member,
  path: string | Buffer,
  size: number,
  comparing: Comparing,
): Promise<boolean> {
  const file = openSync(path, 'r');
  try {
    let same = true;
    const length = await takeContent(member, comparing.signal, (chunk, position) => {
      comparing.onBytes(chunk.length);
      if (!same) return;
      const bytes = Buffer.allocUnsafe(chunk.length);
      same = readFully(file, bytes, position) === chunk.length && bytes.equals(chunk);
    });
    return same && length === size;
  } finally {
    closeSync(file);
  }
}
