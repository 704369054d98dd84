import { ByteReader, type ByteWriter } from '../../src/base/bytes.ts';
import { damaged } from '../../src/base/errors.ts';

export const SIGNATURE = {
  local: 0x04034b50,
  descriptor: 0x08074b50,
  central: 0x02014b50,
  end64: 0x06064b50,
  locator64: 0x07064b50,
  end: 0x06054b50,
} as const;

export const FLAG = { encrypted: 0x0001, descriptor: 0x0008, utf8: 0x0800 } as const;
export const EXTRA = {
  zip64: 0x0001,
  ntfs: 0x000a,
  time: 0x5455,
  oldUnix: 0x5855,
  path: 0x7075,
  owner: 0x7875,
} as const;
export const STORED = 0;
export const DEFLATED = 8;
export const UNIX_HOST = 3;
export const LOCAL_BYTES = 30;
/** In a 32-bit field: the number is in a ZIP64 record. */
export const IN_ZIP64 = 0xffffffff;

/** What a local and a central header both hold. */
export interface Header {
  flags: number;
  method: number;
  dosTime: number;
  crc: number;
  packedSize: number;
  size: number;
  name: Buffer;
  /** Written without the ZIP64 field, which is added where it is needed; read with it. */
  extra: Buffer;
  /** Whether the local header, and so the data descriptor, has 64-bit sizes. */
  wide: boolean;
}

export interface CentralHeader extends Header {
  host: number;
  attributes: number;
  /** Where the local header is. */
  offset: number;
  /** Set in a header that was read, if the member has a comment of its own. */
  commented?: boolean;
}

export function signatureBytes(signature: number): Buffer {
  const bytes = Buffer.alloc(4);
  bytes.writeUInt32LE(signature);
  return bytes;
}

export function findExtra(extra: Buffer, id: number): Buffer | undefined {
  for (let at = 0; at + 4 <= extra.length; ) {
    const end = at + 4 + extra.readUInt16LE(at + 2);
    if (extra.readUInt16LE(at) === id && end <= extra.length) return extra.subarray(at + 4, end);
    at = end;
  }
  return undefined;
}

/** The length of a local header, from its first LOCAL_BYTES. */
export function localLength(bytes: Buffer): number {
  return LOCAL_BYTES + bytes.readUInt16LE(26) + bytes.readUInt16LE(28);
}

export function parseLocal(bytes: Buffer): Header {
  const reader = new ByteReader(bytes, "a member's header");
  if (reader.u32() !== SIGNATURE.local) throw damaged("a member's header is not where it should be");
  const header = parseShared(reader);
  const nameLength = reader.u16();
  const extraLength = reader.u16();
  header.name = reader.bytes(nameLength);
  header.extra = reader.bytes(extraLength);
  widen(header, ['size', 'packedSize']);
  return header;
}

export function parseCentral(reader: ByteReader): CentralHeader {
  if (reader.u32() !== SIGNATURE.central) throw damaged('its directory holds something that is not an entry');
  const host = reader.u16() >> 8;
  const header = parseShared(reader) as CentralHeader;
  const nameLength = reader.u16();
  const extraLength = reader.u16();
  const commentLength = reader.u16();
  reader.u32(); // Disk number and internal attributes.
  header.host = host;
  header.attributes = reader.u32();
  header.offset = reader.u32();
  header.name = reader.bytes(nameLength);
  header.extra = reader.bytes(extraLength);
  if (reader.bytes(commentLength).length > 0) header.commented = true;
  widen(header, ['size', 'packedSize', 'offset']);
  return header;
}

const NOTHING = Buffer.alloc(0);

function parseShared(reader: ByteReader): Header {
  reader.u16(); // The version needed says nothing that the method and flags do not.
  return {
    flags: reader.u16(),
    method: reader.u16(),
    dosTime: reader.u32(),
    crc: reader.u32(),
    packedSize: reader.u32(),
    size: reader.u32(),
    name: NOTHING,
    extra: NOTHING,
    wide: false,
  };
}

function widen<Field extends string>(header: Header & Record<Field, number>, fields: Field[]): void {
  const extra = findExtra(header.extra, EXTRA.zip64);
  if (!extra) return;
  header.wide = true;
  const numbers: Record<Field, number> = header;
  const reader = new ByteReader(extra, 'a ZIP64 field');
  for (const field of fields) if (numbers[field] === IN_ZIP64) numbers[field] = reader.u64();
}

export function writeLocal(out: ByteWriter, header: Header): ByteWriter {
  const wide = header.wide ? [header.size, header.packedSize] : [];
  writeShared(out.u32(SIGNATURE.local), header, header.wide, wide);
  return writeNameAndExtra(out, header, wide);
}

export function writeCentral(out: ByteWriter, header: CentralHeader): void {
  const wideSizes = Math.max(header.size, header.packedSize) >= IN_ZIP64;
  const wide = wideSizes ? [header.size, header.packedSize] : [];
  if (header.offset >= IN_ZIP64) wide.push(header.offset);
  out.u32(SIGNATURE.central).u8(45).u8(header.host);
  writeShared(out, header, wideSizes, wide);
  out.u16(0).u32(0).u32(header.attributes).u32(Math.min(header.offset, IN_ZIP64));
  writeNameAndExtra(out, header, wide);
}

export function writeDescriptor(out: ByteWriter, { crc, packedSize, size, wide }: Header): ByteWriter {
  out.u32(SIGNATURE.descriptor).u32(crc);
  return wide ? out.u64(packedSize).u64(size) : out.u32(packedSize).u32(size);
}

function writeShared(out: ByteWriter, header: Header, wideSizes: boolean, wide: number[]): void {
  out.u16(header.wide || wide.length > 0 ? 45 : header.method === STORED ? 10 : 20);
  out.u16(header.flags).u16(header.method).u32(header.dosTime).u32(header.crc);
  out.u32(wideSizes ? IN_ZIP64 : header.packedSize).u32(wideSizes ? IN_ZIP64 : header.size);
  out.u16(header.name.length).u16(header.extra.length + (wide.length > 0 ? 4 + 8 * wide.length : 0));
}

function writeNameAndExtra(out: ByteWriter, header: Header, wide: number[]): ByteWriter {
  out.bytes(header.name);
  if (wide.length > 0) out.u16(EXTRA.zip64).u16(8 * wide.length);
  for (const number of wide) out.u64(number);
  return out.bytes(header.extra);
}
