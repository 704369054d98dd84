import { lstatSync, rmdirSync, unlinkSync } from 'node:fs';
import { crc32 } from '../../base/crc32.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { toCrushError } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import { diskPath } from '../../base/names.ts';
import { breathe, type Run, throwIfAborted } from '../../base/run.ts';
import type { StoredEntry } from '../../solid/manifest.ts';
import { matchesStamp, openSource } from '../../solid/source-file.ts';

/** Promise 4: deletes what was stored and has not changed since, then the folders that this has emptied. */
export async function deleteStored(
  entries: SourceEntry[],
  stored: Map<string, StoredEntry>,
  run: Run,
): Promise<number> {
  /** Deleting one hard link changes the ctime of the others. */
  const unlinked = new Set<bigint>();
  const buffer = Buffer.allocUnsafeSlow(MiB);
  let deleted = 0;
  for (const entry of entries.toReversed()) {
    await breathe(run.signal);
    const { path, source, stamp, type } = entry;
    const content = stored.get(type === 'hardlink' ? (entry.target ?? '') : path);
    try {
      if (type === 'folder') {
        rmdirSync(diskPath(source));
      } else if (!content || !stored.has(path)) {
        continue;
      } else if (content.changed || !(await stillHolds(entry, content, buffer, run)) || !isUntouched(entry, unlinked)) {
        run.warn({
          level: 'warning',
          code: 'file-changed',
          message: `kept "${path}": it has changed since it was read`,
          path,
        });
        continue;
      } else {
        unlinkSync(diskPath(source));
        unlinked.add(stamp.inode);
      }
      deleted++;
    } catch (error) {
      throwIfAborted(run.signal);
      if (type === 'folder' && ['ENOTEMPTY', 'EEXIST'].includes((error as NodeJS.ErrnoException).code ?? '')) continue;
      const { message, hint } = toCrushError(error, `delete "${path}"`);
      run.warn({ level: 'warning', code: 'not-deleted', message, hint, path });
    }
  }
  return deleted;
}

function isUntouched({ source, stamp }: SourceEntry, unlinked: Set<bigint>): boolean {
  const now = lstatSync(diskPath(source), { bigint: true });
  return matchesStamp(now, unlinked.has(stamp.inode) ? { ...stamp, ctimeNs: now.ctimeNs } : stamp);
}

/** Times can miss a change, such as one through mapped memory or within one tick of the clock; the content cannot. */
async function stillHolds(
  entry: SourceEntry,
  { entry: { size }, crc }: StoredEntry,
  buffer: Buffer,
  run: Run,
): Promise<boolean> {
  if (size === 0) return true;
  const file = openSource(entry);
  try {
    let now = 0;
    for (let position = 0; position < size; position += buffer.length) {
      const chunk = buffer.subarray(0, Math.min(buffer.length, size - position));
      file.read(chunk, position);
      now = crc32(chunk, now);
      await breathe(run.signal);
    }
    return now === crc;
  } finally {
    file.close();
  }
}
