import { isAscii } from 'node:buffer';
import { ByteWriter } from '../../src/base/bytes.ts';
import { decodeLegacy } from '../../src/base/code-pages.ts';
import { crc32 } from '../../src/base/crc32.ts';
import { fromDosTime, toDosTime } from '../../src/base/dos-time.ts';
import { type Entry, secondsToNs, wholeSeconds } from '../../src/base/entry.ts';
import { CrushError } from '../../src/base/errors.ts';
import { isUnicode, nameFromBytes, nameToBytes } from '../../src/base/names.ts';
import { type CentralHeader, EXTRA, FLAG, findExtra, STORED, UNIX_HOST } from './headers.ts';

const TYPE_MASK = 0o170000;
const TYPE_BITS = { file: 0o100000, folder: 0o040000, symlink: 0o120000 } as const;
const DOS = { readOnly: 0x01, folder: 0x10, all: 0x3f } as const;
const MACOS_HOST = 19;
const FIRST_DOS_TIME_OF_2038 = (2038 - 1980) * 2 ** 25;
const NTFS_TICKS_BEFORE_1970 = 116_444_736_000_000_000n;

export type ZipEntry = Entry & { type: keyof typeof TYPE_BITS };

export function fitsZip(entry: Entry): entry is ZipEntry {
  return entry.type in TYPE_BITS;
}

/** The header of an empty stored member; the writer fills in the rest. */
export function headerOf(entry: ZipEntry, utc: boolean): CentralHeader {
  const folder = entry.type === 'folder';
  const name = nameToBytes(folder ? `${entry.path}/` : entry.path);
  if (name.length > 0xffff) {
    throw new CrushError('DOES_NOT_FIT', `a name of ${name.length} bytes is too long for ZIP`, { path: entry.path });
  }
  const mode = entry.mode ?? (entry.type === 'file' ? 0o644 : 0o755);
  const dos = (entry.dosAttributes ?? (mode & 0o200 ? 0 : DOS.readOnly)) | (folder ? DOS.folder : 0);
  return {
    flags: !isAscii(name) && isUnicode(entry.path) ? FLAG.utf8 : 0,
    method: STORED,
    dosTime: toDosTime(entry.mtimeNs, utc),
    crc: 0,
    packedSize: 0,
    size: 0,
    name,
    extra: extraOf(entry),
    wide: false,
    host: UNIX_HOST,
    attributes: (TYPE_BITS[entry.type] | mode) * 0x10000 + (dos & DOS.all),
    offset: 0,
  };
}

function extraOf({ mtimeNs, uid, gid }: Entry): Buffer {
  const out = new ByteWriter(24);
  if (mtimeNs !== undefined) {
    const seconds = Math.min(Math.max(wholeSeconds(mtimeNs), -(2 ** 31)), 2 ** 32 - 1);
    out.u16(EXTRA.time).u16(5).u8(1).u32(seconds);
  }
  if (uid !== undefined && gid !== undefined) {
    out.u16(EXTRA.owner);
    if (Math.max(uid, gid) <= 0xffff) out.u16(7).u8(1).u8(2).u16(uid).u8(2).u16(gid);
    else out.u16(11).u8(1).u8(4).u32(uid).u8(4).u32(gid);
  }
  return out.finish();
}

/** A symlink comes without its target, which is the member's content. */
export function entryOf(header: CentralHeader, encoding: string | undefined): Entry {
  const unix = header.host === UNIX_HOST || header.host === MACOS_HOST;
  const name = nameOf(header, unix, encoding);
  const mode = unix ? header.attributes >>> 16 : 0;
  const marked = unix ? (mode & TYPE_MASK) === TYPE_BITS.folder : (header.attributes & DOS.folder) !== 0;
  const folder = header.size === 0 && (name.endsWith('/') || marked);
  const type = folder ? 'folder' : (mode & TYPE_MASK) === TYPE_BITS.symlink ? 'symlink' : 'file';
  return {
    path: name.endsWith('/') ? name.slice(0, -1) : name,
    type,
    size: type === 'file' ? header.size : 0,
    mtimeNs: mtimeOf(header),
    mode: mode === 0 ? undefined : mode & 0o7777,
    dosAttributes: unix ? undefined : header.attributes & DOS.all,
    ...ownersOf(header),
  };
}

function nameOf({ name, flags, extra }: CentralHeader, unix: boolean, encoding: string | undefined): string {
  const unicode = findExtra(extra, EXTRA.path);
  // The checksum shows whether a program that knows nothing of this field has renamed the member since.
  const current = unicode && unicode.length > 5 && unicode.readUInt32LE(1) === crc32(name);
  const exact = flags & FLAG.utf8 || (unix && encoding === undefined);
  const text = current
    ? nameFromBytes(unicode.subarray(5))
    : exact
      ? nameFromBytes(name)
      : decodeLegacy(name, encoding);
  // .NET and PowerShell's Compress-Archive have separated with backslashes.
  return unix ? text : text.replaceAll('\\', '/');
}

function mtimeOf({ extra, dosTime }: CentralHeader): bigint {
  const ntfs = findExtra(extra, EXTRA.ntfs);
  const ticks = ntfs && ntfs.length >= 16 && ntfs.readUInt16LE(4) === 1 ? ntfs.readBigUInt64LE(8) : 0n;
  if (ticks > 0n) return (ticks - NTFS_TICKS_BEFORE_1970) * 100n;
  const time = findExtra(extra, EXTRA.time);
  const field = time && time[0]! & 1 ? time.subarray(1) : findExtra(extra, EXTRA.oldUnix)?.subarray(4);
  if (!field || field.length < 4) return fromDosTime(dosTime);
  // As in Info-ZIP, the DOS date tells a time after 2038 from one before 1970.
  return secondsToNs(dosTime >= FIRST_DOS_TIME_OF_2038 ? field.readUInt32LE(0) : field.readInt32LE(0));
}

function ownersOf({ extra }: CentralHeader): Pick<Entry, 'uid' | 'gid'> {
  const field = findExtra(extra, EXTRA.owner);
  if (field?.[0] !== 1) return {};
  const idAt = (at: number): number | undefined => {
    const width = field[at] ?? 0;
    return width > 0 && at + width < field.length ? field.readUIntLE(at + 1, Math.min(width, 4)) : undefined;
  };
  return { uid: idAt(1), gid: idAt(2 + (field[1] ?? 0)) };
}
