import { ByteWriter } from '../../src/base/bytes.ts';
import { toDosTime } from '../../src/base/dos-time.ts';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError } from '../../src/base/errors.ts';
import { nameToBytes } from '../../src/base/names.ts';
import { crc16 } from '../../src/codecs/lzh/crc16.ts';
import { commentBytes, permissions } from '../lzh-family/fields.ts';
import type { Packing } from '../lzh-family/write-members.ts';
import { ARCHIVE_HEADER_BYTES, CRC_AT, ENTRY_BYTES, SHORT_NAME_BYTES, UNIX_ATTRIBUTES } from './read-directory.ts';
import { COMMENT_BYTES, TAG, TEXT_BYTES } from './signature.ts';

/** It stands before each member's data, for programs that recover damaged archives. */
const RECOVERY_MARK = Buffer.from('@)#(\0');
const UNKNOWN_ZONE = 127;
const NAME_BYTES = 254;
/** zoo takes positions as signed. */
const ARCHIVE_BYTES = 2 ** 31 - 1 - ENTRY_BYTES;

export function fitsEntry({ type, path }: Entry): boolean {
  return type === 'file' && splitPath(path).every((part) => part.length <= NAME_BYTES);
}

export function writeArchiveHeader(comment: string | undefined): Buffer {
  const text = commentBytes(comment, COMMENT_BYTES);
  const first = ARCHIVE_HEADER_BYTES + text.length;
  const out = new ByteWriter().bytes(Buffer.from('ZOO 2.10 Archive.\x1a'.padEnd(TEXT_BYTES, '\0')));
  out.u32(TAG).u32(first).u32(-first).u8(2).u8(0).u8(1);
  out.u32(text.length > 0 ? ARCHIVE_HEADER_BYTES : 0).u16(text.length);
  return out.u8(0).bytes(text).finish();
}

export function writeEntry(entry: Entry, packing: Packing, position: number, utc: boolean): Buffer {
  const { stored, size, packedSize, crc } = packing;
  const [folder, name] = splitPath(entry.path);
  const short = shortName(name);
  const variable = variablePart(name.equals(short) ? Buffer.alloc(0) : name, folder, permissions(entry));
  const data = position + ENTRY_BYTES + variable.length + RECOVERY_MARK.length;
  if (data + packedSize > ARCHIVE_BYTES) {
    throw new CrushError('DOES_NOT_FIT', 'a ZOO archive cannot be larger than 2 GiB', {
      hint: 'choose another archiver',
    });
  }
  const time = toDosTime(entry.mtimeNs, utc);
  const [method, major, minor] = stored ? [0, 1, 0] : [2, 2, 1];
  const out = new ByteWriter().u32(TAG).u8(2).u8(method);
  out.u32(data + packedSize).u32(data);
  out.u16(time >>> 16).u16(time);
  out.u16(crc).u32(size).u32(packedSize).u8(major).u8(minor).u16(0).u32(0).u16(0);
  out.bytes(Buffer.concat([short], SHORT_NAME_BYTES));
  out.u16(variable.length).u8(UNKNOWN_ZONE).u16(0).bytes(variable);
  return Buffer.concat([withCrc(out.finish()), RECOVERY_MARK]);
}

/** The list ends with an entry that leads nowhere. */
export function writeLastEntry(): Buffer {
  return withCrc(Buffer.concat([new ByteWriter().u32(TAG).u8(2).finish()], ENTRY_BYTES));
}

function withCrc(entry: Buffer): Buffer {
  entry.writeUInt16LE(crc16(entry), CRC_AT);
  return entry;
}

function splitPath(path: string): [folder: Buffer, name: Buffer] {
  const slash = path.lastIndexOf('/');
  return [nameToBytes(path.slice(0, Math.max(slash, 0))), nameToBytes(path.slice(slash + 1))];
}

/** The name for DOS: 8.3, in plain characters. */
function shortName(name: Buffer): Buffer {
  const text = name.toString('latin1');
  const dot = text.lastIndexOf('.');
  const parts = dot > 0 ? [text.slice(0, Math.min(dot, 8)), text.slice(dot + 1, dot + 4)] : [text.slice(0, 8)];
  return Buffer.from(parts.map((part) => part.replace(/[^\w-]/g, '_')).join('.'));
}

function variablePart(longName: Buffer, folder: Buffer, mode: number): Buffer {
  const names = [longName, folder];
  const out = new ByteWriter();
  for (const name of names) out.u8(name.length > 0 ? name.length + 1 : 0);
  for (const name of names) if (name.length > 0) out.bytes(name).u8(0);
  // zoo looks at the low nine bits only, which leaves room for the set-id and sticky bits.
  return out.u16(0).u16(mode).u8(UNIX_ATTRIBUTES).u8(0).u16(0).finish();
}
