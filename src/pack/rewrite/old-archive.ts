import { type BigIntStats, statSync } from 'node:fs';
import { basename } from 'node:path';
import { adapterNamed } from '../../../adapters/choose.ts';
import type { PartlyReadMember } from '../../../adapters/partly-read.ts';
import type { Entry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { type Warning, warningFailure } from '../../base/events.ts';
import { diskPath } from '../../base/names.ts';
import { breathe, type Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { decodeDirectory } from '../../formats/cru/decode-directory.ts';
import { FRAME } from '../../formats/cru/frame.ts';
import type { Frame } from '../../formats/cru/read-frames.ts';
import type { Summary } from '../../formats/cru/summary.ts';
import { type OpenedArchive, openArchive } from '../../unpack/open/open.ts';
import { joinFiles } from '../../unpack/open/volumes/join.ts';
import { filesOf, wholeName } from '../../unpack/open/volumes/names.ts';
import type { PackOptions } from '../options.ts';
import type { OldBlock } from './thin-blocks.ts';

/** An archive that is to be rewritten, as its listing shows it. */
export interface OldArchive extends Pick<OpenedArchive, 'archiver' | 'stream' | 'comment' | 'frames' | 'close'> {
  /** The file, or a volume. */
  path: string;
  files: string[];
  bytes: number;
  /** Defined if it is split. */
  volumeSize: number | undefined;
  summary: Summary | undefined;
  withUndo: boolean;
  /** By path, in stored order. */
  entries: Map<string, Entry>;
  /** Where `frames` is set. Their payloads can be read until it is closed. */
  blocks: OldBlock[];
  /** Throws if somebody else has written it since it was opened. */
  checkUnchanged(): void;
}

/** The refusal of an archive that is sound, but would not come through whole. */
export function cannotRewrite(why: string, hint = 'extract it, and make a new archive'): CrushError {
  return new CrushError('UNSUPPORTED', why, { hint });
}

/** Whatever a reader warns of, from damage to data that it passes over, a rewrite would lose. */
export function openStrictly(
  path: string,
  { encoding }: PackOptions,
  run: Run,
  onFrame?: (frame: Frame) => void,
): Promise<OpenedArchive> {
  const warn = (warning: Warning): never => {
    throw warning.level === 'error' ? warningFailure(warning) : cannotRewrite(warning.message);
  };
  return openArchive({ archive: path, encoding, onFrame }, { ...run, warn }, 'verify');
}

export async function openOld(path: string, options: PackOptions, run: Run): Promise<OldArchive> {
  const files = filesOf(path);
  const stats = files.map(statOf);
  const frames: Frame[] = [];
  const archive = await openStrictly(path, options, run, (frame) => frames.push(frame));
  try {
    const { archiver, stream } = archive;
    if (stream === null && adapterNamed(archiver).holds === 'stream') {
      throw cannotRewrite('it is one compressed file, not an archive');
    }
    if (adapterNamed(archiver).holds === 'members') await refuseSelfExtractor(files);
    const entries = await listOnce(archive, run);
    const blocks = frames.filter(({ header }) => archive.frames && header.kind === FRAME.block);
    return {
      path,
      files,
      bytes: sum(stats, ({ size }) => Number(size)),
      volumeSize: wholeName(path) === path ? undefined : (archive.volumeSize ?? Number.MAX_SAFE_INTEGER),
      archiver,
      stream,
      comment: archive.comment || undefined,
      summary: archive.summary,
      frames: archive.frames,
      withUndo: archive.hasUndo(),
      entries,
      blocks: blocks.map(({ header, meta, payload }) => ({ header, payload, directory: decodeDirectory(meta!) })),
      checkUnchanged: () => checkUnchanged(files, stats),
      close: archive.close,
    };
  } catch (error) {
    await archive.close();
    throw error;
  }
}

async function refuseSelfExtractor(files: string[]): Promise<void> {
  const input = joinFiles(files);
  const head = await input.read(0, 4).finally(input.close);
  // An LHA archive begins with two bytes of any value, and then its method.
  if (/^(MZ|#!)(?!-l)|^.ELF/s.test(head.toString('latin1'))) {
    throw cannotRewrite('it is a program as well as an archive, and the program would be lost');
  }
}

async function listOnce(archive: OpenedArchive, { signal }: Run): Promise<Map<string, Entry>> {
  const entries = new Map<string, Entry>();
  for await (const { entry, unread } of archive.members(() => false) as AsyncIterable<PartlyReadMember>) {
    await breathe(signal);
    if (unread) throw cannotRewrite(`"${entry.path}" has ${unread}, which would be lost`);
    const earlier = entries.get(entry.path);
    // A tarball may name a folder several times, so that every tar restores it; the last counts.
    if (earlier && !(earlier.type === 'folder' && entry.type === 'folder')) {
      throw cannotRewrite(`it holds "${entry.path}" more than once`);
    }
    if (`${entry.path}${entry.target}`.includes('\0')) throw cannotRewrite('one of its names holds a NUL');
    if (entry.type === 'hardlink' && !entries.has(entry.target ?? '')) {
      throw cannotRewrite(`"${entry.path}" is a hard link to a file that it does not hold`);
    }
    entries.set(entry.path, entry);
  }
  return entries;
}

function statOf(path: string): BigIntStats {
  return statSync(diskPath(path), { bigint: true });
}

function checkUnchanged(files: string[], before: BigIntStats[]): void {
  const changed = files.find((path, at) => {
    const [now, then] = [statSync(diskPath(path), { bigint: true, throwIfNoEntry: false }), before[at]!];
    return now?.ino !== then.ino || now.size !== then.size || now.mtimeNs !== then.mtimeNs;
  });
  if (changed === undefined) return;
  throw new CrushError('SOURCE_CHANGED', `"${basename(changed)}" was changed by something else meanwhile`, {
    hint: 'it was left as it is; run the command again',
  });
}
