import fs from 'node:fs';
import { dirname, extname, join } from 'node:path';
import { crc32 } from '../../src/base/crc32.ts';
import { type Entry, NS_PER_SECOND } from '../../src/base/entry.ts';
import { CrushError, toCrushError } from '../../src/base/errors.ts';
import type { Chunks, Member } from '../../src/base/member.ts';
import { breathe } from '../../src/base/run.ts';
import type { Capabilities } from '../adapter.ts';
import { permissions } from '../lzh-family/fields.ts';
import { foldersOf } from './paths.ts';

/** An entry as it lies in the work folder. */
export interface Staged extends Entry {
  crc: number;
  /** A part of a stream, whose own time and mode mean nothing. */
  unsized: boolean;
}

/** Makes the members in the folder `root`, and nothing outside it. */
export async function stage(
  members: AsyncIterable<Member>,
  root: string,
  keeps: Capabilities,
  signal: AbortSignal,
): Promise<Staged[]> {
  const staged = new Map<string, Staged>();
  for await (const { entry, content, unsized = false } of members) {
    await breathe(signal);
    if (!keeps.types.includes(entry.type)) continue;
    const placed: Staged = { ...nearestKept(entry, keeps, staged), size: 0, crc: 0, unsized };
    staged.set(placed.path, placed);
    const path = join(root, placed.path);
    guarded(placed, () => fs.mkdirSync(placed.type === 'folder' ? path : dirname(path), { recursive: true }));
    if (placed.type === 'file') await writeFile(path, placed, entry.type === 'file' ? content() : [], signal);
  }
  const entries = [...staged.values()];
  // Links come when all files and folders are there, so nothing can be written through one.
  for (const entry of entries.filter(({ type }) => type === 'symlink')) {
    guarded(entry, () => fs.symlinkSync(entry.target ?? '', join(root, entry.path)));
  }
  const depth = ({ path }: Entry): number => foldersOf(path).length;
  for (const entry of entries.toSorted((a, b) => depth(b) - depth(a))) {
    await breathe(signal);
    guarded(entry, () => setMetadata(join(root, entry.path), entry, keeps));
  }
  return entries;
}

/** A name that the program would not keep is never shown to it: the entry goes in capitals, or under a number. */
function nearestKept(entry: Entry, keeps: Capabilities, taken: Map<string, Staged>): Entry {
  const numbered = `_${String(taken.size).padStart(7, '0')}`;
  const paths = [entry.path, entry.path.toUpperCase(), numbered + extname(entry.path).slice(0, 4).toUpperCase()];
  const path = paths.find((name) => !taken.has(name) && keeps.name({ ...entry, path: name }));
  if (path !== undefined) return { ...entry, path };
  return { ...entry, path: numbered, type: entry.type === 'folder' ? 'folder' : 'file', target: undefined };
}

async function writeFile(path: string, entry: Staged, chunks: Chunks, signal: AbortSignal): Promise<void> {
  const descriptor = guarded(entry, () => fs.openSync(path, 'wx'));
  try {
    for await (const chunk of chunks) {
      guarded(entry, () => fs.writeFileSync(descriptor, chunk));
      if (chunk.length > 0) entry.crc = crc32(chunk, entry.crc);
      entry.size += chunk.length;
      await breathe(signal);
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

function setMetadata(path: string, entry: Entry, keeps: Capabilities): void {
  const { uid, gid, mtimeNs = 0n } = entry;
  if (uid !== undefined && gid !== undefined && process.getuid?.() === 0) {
    try {
      fs.lchownSync(path, uid, gid);
    } catch {
      // In a container even root may not give files to every user.
    }
  }
  const seconds = Number((mtimeNs * 1000n) / NS_PER_SECOND) / 1000;
  const time = new Date(1000 * Math.min(Math.max(seconds, keeps.timeRange[0]), keeps.timeRange[1]));
  fs.lutimesSync(path, time, time);
  if (entry.type !== 'symlink') fs.chmodSync(path, permissions(keeps.modes ? entry : { ...entry, mode: undefined }));
}

function guarded<T>({ path }: Entry, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== 'EEXIST' && code !== 'ENOTDIR') throw toCrushError(error, `copy "${path}" to the work folder`, path);
    throw new CrushError('NAME_CLASH', `"${path}" clashes with another name in the work folder`, {
      hint: 'pass --engine builtin',
      path,
    });
  }
}
