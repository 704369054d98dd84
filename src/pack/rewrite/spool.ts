import { closeSync, fstatSync, ftruncateSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { crc32 } from '../../base/crc32.ts';
import { writeFully } from '../../base/descriptors.ts';
import type { Stamp } from '../../base/entry.ts';
import { damaged, toCrushError } from '../../base/errors.ts';
import { failureWarning, warningFailure } from '../../base/events.ts';
import { KiB } from '../../base/limits.ts';
import type { Chunks, Member } from '../../base/member.ts';
import { breathe, type Run, throwIfAborted } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import type { PackOptions } from '../options.ts';
import { type OldArchive, openStrictly } from './old-archive.ts';

/** A file of the old archive, once it has been read. */
export interface OldContent {
  crc: number;
  /** The work file that holds it; empty if it was only checked. */
  source: string;
  stamp: Stamp;
}

const ZEROS = Buffer.alloc(64 * KiB);

/**
 * Reads and checks all of the old archive, and keeps the files that are `needed` in `folder`. They get numbers for
 * names, so that no stored name ever touches the disk.
 */
export async function spool(
  old: OldArchive,
  needed: (path: string) => boolean,
  folder: string,
  options: PackOptions,
  run: Run,
): Promise<Map<string, OldContent>> {
  const contents = new Map<string, OldContent>();
  const total = sum(old.entries.values(), ({ size }) => size);
  let done = 0;
  async function* checked({ entry, content }: Member, read: { crc: number }): AsyncGenerator<Buffer> {
    let size = 0;
    for await (const chunk of content()) {
      await breathe(run.signal);
      if (chunk.length > 0) read.crc = crc32(chunk, read.crc);
      size += chunk.length;
      done += chunk.length;
      options.onProgress?.({ stage: 'extract', done, total });
      yield chunk;
    }
    if (size !== old.entries.get(entry.path)?.size) throw damaged('a file is not as long as declared');
  }
  const archive = await openStrictly(old.path, options, run);
  try {
    for await (const member of archive.members(() => true)) {
      const { path, type, size } = member.entry;
      if (type !== 'file') continue;
      const read = { crc: 0, source: '', stamp: { size, mtimeNs: 0n, ctimeNs: 0n, inode: 0n } };
      try {
        if (size > 0 && needed(path)) {
          read.source = join(folder, String(contents.size));
          read.stamp = await writeWithHoles(read.source, checked(member, read));
        } else for await (const _ of checked(member, read));
      } catch (error) {
        throwIfAborted(run.signal);
        throw warningFailure(failureWarning(toCrushError(error, `write a work file in "${folder}"`), path));
      }
      contents.set(path, read);
    }
    return contents;
  } finally {
    await archive.close();
  }
}

async function writeWithHoles(path: string, chunks: Chunks): Promise<Stamp> {
  const descriptor = openSync(path, 'wx', 0o600);
  try {
    let size = 0;
    for await (const chunk of chunks) {
      if (!isHole(chunk)) writeFully(descriptor, chunk, size);
      size += chunk.length;
    }
    ftruncateSync(descriptor, size);
    const { mtimeNs, ctimeNs, ino } = fstatSync(descriptor, { bigint: true });
    return { size, mtimeNs, ctimeNs, inode: ino };
  } finally {
    closeSync(descriptor);
  }
}

function isHole(chunk: Buffer): boolean {
  for (let at = 0; at < chunk.length; at += ZEROS.length) {
    const piece = chunk.subarray(at, at + ZEROS.length);
    if (!piece.equals(ZEROS.subarray(0, piece.length))) return false;
  }
  return true;
}
