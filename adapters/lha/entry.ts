import { decodeLegacy } from '../../src/base/code-pages.ts';
import { fromDosTime } from '../../src/base/dos-time.ts';
import { type Entry, secondsToNs } from '../../src/base/entry.ts';
import { beforeNul, withoutFinalSlash } from '../lzh-family/fields.ts';
import { EXTENSION, type Header } from './read-header.ts';

export const FILE_TYPES = { file: 0x8000, folder: 0x4000, symlink: 0xa000 } as const;
export const SEPARATOR = 0xff;
export const SLASH = 0x2f;

const TYPE_MASK = 0xf000;
/** From 1601 to 1970, in Windows' steps of 100 ns. */
const WINDOWS_EPOCH = 116_444_736_000_000_000n;

type Metadata = Omit<Entry, 'path' | 'type' | 'size'>;

export function entryOf(header: Header, encoding: string | undefined): Entry {
  const stored = storedPath(header, encoding);
  const { mode, ...rest } = metadataOf(header, encoding);
  const metadata = { ...rest, mode: mode === undefined ? undefined : mode & 0o7777 };
  const bar = stored.indexOf('|');
  if (header.method === '-lhd-' && ((mode ?? 0) & TYPE_MASK) === FILE_TYPES.symlink && bar >= 0) {
    return { path: stored.slice(0, bar), type: 'symlink', size: 0, target: stored.slice(bar + 1), ...metadata };
  }
  const path = withoutFinalSlash(stored);
  // Amiga programs write a folder as an empty file with no name.
  const folder = header.method === '-lhd-' || (header.size === 0 && path !== stored);
  return { path, type: folder ? 'folder' : 'file', size: folder ? 0 : header.size, ...metadata };
}

export function hasComment({ name, extensions }: Header): boolean {
  const stored = extensions.get(EXTENSION.name) ?? name;
  return extensions.has(EXTENSION.comment) || stored.subarray(beforeNul(stored).length).some(Boolean);
}

function storedPath({ name, host, extensions }: Header, encoding: string | undefined): string {
  const folder = extensions.get(EXTENSION.folder) ?? Buffer.alloc(0);
  const gap = folder.length > 0 && folder.at(-1) !== SEPARATOR ? [SEPARATOR] : [];
  // Amiga programs put a NUL and a comment after the name.
  const bytes = Buffer.concat([folder, Buffer.from(gap), beforeNul(extensions.get(EXTENSION.name) ?? name)]);
  for (let at = bytes.indexOf(SEPARATOR); at >= 0; at = bytes.indexOf(SEPARATOR, at)) bytes[at] = SLASH;
  // Decoded first, because a backslash's byte can be half of a Shift-JIS character.
  const path = decodeLegacy(bytes, encoding, host === 'A' ? 'latin1' : undefined);
  return host === 'U' ? path : path.replaceAll('\\', '/');
}

function metadataOf(header: Header, encoding: string | undefined): Metadata {
  const { level, time, tail, host, attributes, extensions } = header;
  if (tail.length >= 12 && tail.toString('latin1', 0, 1) === 'U') {
    const mtimeNs = secondsToNs(tail.readUInt32LE(2));
    return { mtimeNs, mode: tail.readUInt16LE(6), uid: tail.readUInt16LE(8), gid: tail.readUInt16LE(10) };
  }
  const body = (type: number, length: number): Buffer | undefined => {
    const found = extensions.get(type);
    return found && found.length >= length ? found : undefined;
  };
  const text = (type: number): string | undefined => {
    const found = body(type, 1);
    return found && decodeLegacy(found, encoding);
  };
  const windowsTime = body(EXTENSION.windowsTimes, 24)?.readBigUInt64LE(8);
  const seconds = body(EXTENSION.unixTime, 4)?.readUInt32LE(0) ?? (level === 2 ? time : undefined);
  const baseTime = seconds === undefined ? fromDosTime(time) : secondsToNs(seconds);
  const fromDos = host === 'M' || level === 0;
  return {
    mtimeNs: windowsTime ? (windowsTime - WINDOWS_EPOCH) * 100n : baseTime,
    mode: body(EXTENSION.mode, 2)?.readUInt16LE(0),
    uid: body(EXTENSION.ids, 4)?.readUInt16LE(2),
    gid: body(EXTENSION.ids, 4)?.readUInt16LE(0),
    owner: text(EXTENSION.owner),
    group: text(EXTENSION.group),
    dosAttributes: body(EXTENSION.dosAttributes, 2)?.[0] ?? (fromDos ? attributes : undefined),
  };
}
