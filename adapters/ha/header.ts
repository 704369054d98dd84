import { ByteWriter } from '../../src/base/bytes.ts';
import type { HaMethod } from '../../src/codecs/ha/machine.ts';

export const SIGNATURE = 'HA';
export const FIRST_ENTRY = 4;
export const SEPARATOR = 0xff;
export const DELETED = 0xff;

/** An entry's first byte: version 2, and the type. */
export const KINDS = { cpy: 0x20, asc: 0x21, hsc: 0x22, folder: 0x2e, special: 0x2f } as const;
export const HOSTS = { dos: 1, unix: 2 } as const;

/** The top bits of a Unix mode; a regular file has none. */
export const MODE_TYPES = { fifo: 1, 'char-device': 2, folder: 4, 'block-device': 6, symlink: 10 } as const;

export interface Packing {
  kind: number;
  packedSize: number;
  size: number;
  crc: number;
}

export interface Header extends Packing {
  seconds: number;
  folder: Buffer;
  name: Buffer;
  host: Buffer;
}

const FIXED_BYTES = 17;

export function isKind(byte: number): boolean {
  return byte === DELETED || Object.values<number>(KINDS).includes(byte);
}

export function methodOf(kind: number): HaMethod | undefined {
  return kind === KINDS.asc ? 'asc' : kind === KINDS.hsc ? 'hsc' : undefined;
}

/** Undefined if the bytes end before the header does. */
export function decodeHeader(bytes: Buffer): (Header & { length: number }) | undefined {
  const folderEnd = bytes.indexOf(0, FIXED_BYTES);
  const nameEnd = folderEnd < 0 ? -1 : bytes.indexOf(0, folderEnd + 1);
  const length = nameEnd + 2 + (bytes[nameEnd + 1] ?? 0);
  if (nameEnd < 0 || length > bytes.length) return undefined;
  return {
    kind: bytes[0]!,
    packedSize: bytes.readUInt32LE(1),
    size: bytes.readUInt32LE(5),
    crc: bytes.readUInt32LE(9),
    seconds: bytes.readUInt32LE(13),
    folder: bytes.subarray(FIXED_BYTES, folderEnd),
    name: bytes.subarray(folderEnd + 1, nameEnd),
    host: bytes.subarray(nameEnd + 2, length),
    length,
  };
}

export function encodeHeader({ kind, packedSize, size, crc, seconds, folder, name, host }: Header): Buffer {
  const fixed = new ByteWriter().u8(kind).u32(packedSize).u32(size).u32(crc).u32(seconds);
  return fixed.bytes(folder).u8(0).bytes(name).u8(0).u8(host.length).bytes(host).finish();
}

/** Text can begin with "HA" too, so the whole of a header must make sense. */
export function looksLikeEntry(bytes: Buffer): boolean {
  const header = decodeHeader(bytes);
  return header !== undefined && isKind(header.kind) && header.name.length > 0 && header.host.length > 0;
}
