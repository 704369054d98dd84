import { crc32 } from '../base/crc32.ts';
import { type Entry, wholeSeconds } from '../base/entry.ts';
import { CrushError, toCrushError } from '../base/errors.ts';
import type { Warning } from '../base/events.ts';
import type { Chunks } from '../base/member.ts';
import { breathe, type Run, throwIfAborted } from '../base/run.ts';
import type { StoredEntry } from '../solid/manifest.ts';
import { openArchive } from '../unpack/open/open.ts';
import type { Written } from './contest/candidate.ts';
import type { Job } from './job.ts';

/** What an archive gave back. */
export interface ReadBack {
  entries: Map<string, { entry: Entry; size: number; crc: number }>;
  comment: string | undefined;
}

/** How closely an archive can be expected to match. */
export interface Precision {
  /** In seconds; 0 is to the nanosecond, and infinity leaves times out. */
  time: number;
  modes: boolean;
  /** Whether a folder that is not empty may go without an entry. */
  impliedFolders?: boolean;
}

const EXACTLY: Precision = { time: 0, modes: true };

/** Reads the whole archive the way uncrush will. An entry that equals one `expected` shares its memory. */
export async function readBack(
  from: { archive: string; stdin?: Chunks; archiver?: string },
  job: Pick<Job, 'advance'>,
  run: Run,
  expected?: Map<string, StoredEntry>,
): Promise<ReadBack> {
  const warn = ({ level, message }: Warning): void => {
    if (level === 'error') throw new CrushError('VERIFY_FAILED', message);
  };
  const archive = await openArchive(from, { ...run, warn }, 'verify');
  try {
    const entries: ReadBack['entries'] = new Map();
    for await (const { entry, content } of archive.members(() => true)) {
      const twin = expected?.get(entry.path)?.entry;
      const read = { entry: twin && !metadataDifference(twin, entry, EXACTLY) ? twin : entry, size: 0, crc: 0 };
      for await (const chunk of entry.type === 'file' ? content() : []) {
        if (chunk.length > 0) read.crc = crc32(chunk, read.crc);
        read.size += chunk.length;
        job.advance('verify', chunk.length);
        await breathe(run.signal);
      }
      entries.set(read.entry.path, read);
    }
    return { entries, comment: archive.comment };
  } finally {
    await archive.close();
  }
}

/** The first way in which what came back is not what was read from the disk. */
export function differenceFrom(
  stored: Map<string, StoredEntry>,
  read: ReadBack,
  precision: Precision,
): string | undefined {
  const extra = [...read.entries.values()].map(({ entry }) => entry).filter(({ path }) => !stored.has(path));
  // Some archivers add by themselves the folders that lead to a file.
  const implied = new Set(extra.length > 0 ? [...stored.keys()].flatMap(foldersAbove) : []);
  const stranger = extra.find(({ path, type }) => type !== 'folder' || !implied.has(path));
  if (stranger) return `it holds "${stranger.path}", which was not chosen`;
  const parents = new Set(
    precision.impliedFolders ? [...stored.keys()].map((path) => path.replace(/\/[^/]*$|.*/s, '')) : [],
  );
  for (const [path, { entry, crc }] of stored) {
    const found = read.entries.get(path);
    if (!found && parents.has(path)) continue;
    if (!found) return `"${path}" is missing`;
    if (found.size !== entry.size || found.crc !== crc) return `the content of "${path}" differs`;
    const what = metadataDifference(entry, found.entry, precision);
    if (what) return `the ${what} of "${path}" differs`;
  }
  return undefined;
}

/** `a` and `a/b` for `a/b/c`. */
export function foldersAbove(path: string): string[] {
  return Array.from(path.matchAll(/\//g), (slash) => path.slice(0, slash.index));
}

function metadataDifference(stored: Entry, found: Entry, { time, modes }: Precision): string | undefined {
  if (stored.type !== found.type) return 'type';
  if ((stored.target ?? '') !== (found.target ?? '')) return 'link';
  // A link has the mode and time of its target, or none that matter.
  if (stored.type === 'hardlink' || (stored.type === 'symlink' && time > 0)) return undefined;
  if (modes && stored.mode !== undefined && stored.mode !== found.mode) return 'mode';
  if (time === Number.POSITIVE_INFINITY || stored.mtimeNs === undefined) return undefined;
  const apart = Math.abs(wholeSeconds(stored.mtimeNs) - wholeSeconds(found.mtimeNs ?? 0n));
  return (time === 0 ? stored.mtimeNs === found.mtimeNs : apart <= time) ? undefined : 'time';
}

function precisionOf({ form }: Written, { target, engine, reproducible }: Job): Precision {
  if (form === 'solid' && target.stream === 'cru') return EXACTLY;
  if (form === 'solid' && target.stream === 'cru1') return { time: Number.POSITIVE_INFINITY, modes: false };
  if (form === 'solid' || target.adapter.holds === 'stream') return { time: 1, modes: true };
  const { timeStep, modes } = engine.keeps;
  // DOS times that were written as UTC are read as local time.
  return { time: reproducible && timeStep > 1 ? Number.POSITIVE_INFINITY : timeStep, modes };
}

/** Promise 1: throws VERIFY_FAILED unless the archive gives back what was read from the disk. */
export async function verify(written: Written, reading: Promise<ReadBack>, job: Job, run: Run): Promise<void> {
  let difference: string | undefined;
  try {
    const read = await reading;
    difference = differenceFrom(written.manifest.stored, read, precisionOf(written, job));
    if ((read.comment ?? '').trim() !== (job.summary.comment ?? '').trim()) difference ??= 'its comment differs';
  } catch (error) {
    throwIfAborted(run.signal);
    const failure = toCrushError(error);
    if (['DISK_FULL', 'IO', 'PERMISSION', 'PROGRAM_MISSING'].includes(failure.code)) throw failure;
    difference = failure.message;
  }
  if (difference === undefined) return;
  throw new CrushError('VERIFY_FAILED', `the new archive failed its read-back: ${difference}`, {
    hint: 'it was not kept, and your files are untouched; check the disk, or try another archiver or engine',
  });
}
