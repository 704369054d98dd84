import { ByteWriter } from '../../src/base/bytes.ts';
import type { Entry } from '../../src/base/entry.ts';
import { nameToBytes } from '../../src/base/names.ts';
import { crc16 } from '../../src/codecs/lzh/crc16.ts';
import { permissions, unixTime } from '../lzh-family/fields.ts';
import type { Packing } from '../lzh-family/write-members.ts';
import { FILE_TYPES, SEPARATOR, SLASH } from './entry.ts';
import { EXTENSION } from './read-header.ts';

/** What a header of under 64 KiB has room for. */
const PATH_BYTES = 65_000;
const CRC_AT = 27;
/** The fixed fields, and the CRC's extension without its padding. */
const FIXED_BYTES = CRC_AT + 2;

export function fitsHeader(entry: Entry): boolean {
  return entry.type in FILE_TYPES && storedPath(entry).length <= PATH_BYTES;
}

/** A level 2 header, as from Unix. */
export function writeHeader(entry: Entry, { stored, size, packedSize, crc }: Packing): Buffer {
  const extensions = extensionsOf(entry);
  // A size whose first byte is 0 would read as the end mark, and 7-Zip takes padding only inside an extension.
  const padding = (FIXED_BYTES + extensions.length) % 256 === 0 ? 1 : 0;
  const method = entry.type !== 'file' ? '-lhd-' : stored ? '-lh0-' : '-lh5-';
  const out = new ByteWriter().u16(FIXED_BYTES + padding + extensions.length).bytes(Buffer.from(method));
  out.u32(packedSize).u32(size).u32(unixTime(entry)).u8(0x20).u8(2).u16(crc).bytes(Buffer.from('U'));
  addExtension(out, EXTENSION.headerCrc, Buffer.alloc(2 + padding));
  const header = out.bytes(extensions).finish();
  header.writeUInt16LE(crc16(header), CRC_AT);
  return header;
}

function storedPath({ path, type, target }: Entry): Buffer {
  return nameToBytes(type === 'symlink' ? `${path}|${target}` : type === 'folder' ? `${path}/` : path);
}

function extensionsOf(entry: Entry): Buffer {
  const path = storedPath(entry);
  const nameAt = path.lastIndexOf(SLASH) + 1;
  const folder = path.subarray(0, nameAt).map((byte) => (byte === SLASH ? SEPARATOR : byte));
  const mode = FILE_TYPES[entry.type as keyof typeof FILE_TYPES] | permissions(entry);
  const { uid, gid } = entry;
  const out = new ByteWriter();
  addExtension(out, EXTENSION.name, path.subarray(nameAt));
  if (folder.length > 0) addExtension(out, EXTENSION.folder, folder);
  addExtension(out, EXTENSION.mode, new ByteWriter(2).u16(mode).finish());
  if (uid !== undefined && gid !== undefined && Math.max(uid, gid) <= 0xffff) {
    addExtension(out, EXTENSION.ids, new ByteWriter(4).u16(gid).u16(uid).finish());
  }
  return out.u16(0).finish();
}

function addExtension(out: ByteWriter, type: number, body: Uint8Array): void {
  out.u16(body.length + 3);
  out.u8(type).bytes(body);
}
