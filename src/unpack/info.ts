import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { isDamage } from '../base/errors.ts';
import { diskPath } from '../base/names.ts';
import { breathe } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import { sum } from '../base/sum.ts';
import { CODEC } from '../codecs/section/numbers.ts';
import { decodeDirectory } from '../formats/cru/decode-directory.ts';
import { FRAME } from '../formats/cru/frame.ts';
import type { Frame } from '../formats/cru/read-frames.ts';
import { decodeIncrement, type IncrementSummary, summaryOfIncrement } from '../formats/incremental/increment.ts';
import { readableMembers } from './choose.ts';
import { openArchive } from './open/open.ts';
import { filesOf } from './open/volumes/names.ts';
import type { ArchiveSummary, OpenOptions } from './options.ts';
import { takeContent } from './restore/content.ts';

export interface BlockInfo {
  number: number;
  entries: number;
  /** Its distinct contents, and the room that they take: in the archive if that is known, else in the stream. */
  contentBytes: number;
  storedBytes: number;
  codecs: string[];
}

export interface ArchiveInfo extends ArchiveSummary {
  /** Of the crushed stream; null for a tarball or a plain archive. */
  version: number | null;
  /** These two are null, and there are no blocks, unless the version is 2. */
  id: string | null;
  created: string | null;
  files: number;
  originalBytes: number;
  /** Null for a pipe. */
  archiveBytes: number | null;
  blocks: BlockInfo[];
  increment: IncrementSummary | null;
}

/** What the archive itself says, never its index. */
export function archiveInfo(options: OpenOptions): Promise<ArchiveInfo> {
  return withRun(options, async (run) => {
    const blocks: BlockInfo[] = [];
    const onFrame = (frame: Frame): void => void blocks.push(...blockOf(frame));
    const archive = await openArchive({ ...options, onFrame }, run, 'verify');
    try {
      const totals = { files: 0, originalBytes: 0 };
      for await (const member of readableMembers(archive, () => false, run)) {
        await breathe(run.signal);
        const { type, size } = member.entry;
        if (type === 'file' || type === 'hardlink') totals.files++;
        totals.originalBytes += member.unsized ? await takeContent(member, run.signal, () => {}) : size;
      }
      const { path, archiver, stream, comment = null, summary } = archive;
      return {
        archive: path,
        archiver,
        stream,
        comment,
        version: stream === 'cru' ? 2 : stream === 'cru1' ? 1 : null,
        id: summary?.id.toString('hex') ?? null,
        created: summary ? new Date(summary.created * 1000).toJSON() : null,
        ...totals,
        archiveBytes: archive.reopenable ? sizeOnDisk(resolve(options.cwd ?? '', path)) : null,
        blocks,
        increment: summary?.increment ? summaryOfIncrement(decodeIncrement(summary.increment)) : null,
        warnings: run.warnings,
      };
    } finally {
      await archive.close();
    }
  });
}

function sizeOnDisk(archive: string): number {
  return sum(filesOf(archive), (file) => statSync(diskPath(file)).size);
}

/** Empty for another frame, and for a damaged one, which the reader reports. */
function blockOf({ header, meta }: Frame): BlockInfo[] {
  if (header.kind !== FRAME.block || !meta) return [];
  try {
    const { contents, entries } = decodeDirectory(meta);
    const { span, length } = header.payload;
    const codecs = span > 0 ? ['deflate'] : [...new Set(contents.sections.map(({ codec }) => codecName(codec)))];
    const contentBytes = sum(contents.sections, ({ size }) => size);
    return [{ number: header.number, entries: entries.length, contentBytes, storedBytes: span || length, codecs }];
  } catch (error) {
    if (!isDamage(error)) throw error;
    return [];
  }
}

function codecName(codec: number): string {
  return Object.entries(CODEC).find(([, number]) => number === codec)?.[0] ?? `codec ${codec}`;
}
