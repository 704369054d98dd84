import { ByteReader } from '../../src/base/bytes.ts';
import { CrushError, damaged } from '../../src/base/errors.ts';
import { type Input, readExactly } from '../../src/base/input.ts';
import { checkLimit, MiB } from '../../src/base/limits.ts';
import { headerCrc16 } from '../../src/codecs/lzh/crc16.ts';
import type { PackedData } from '../lzh-family/read-member.ts';
import { LEVEL_AT } from './signature.ts';

export const EXTENSION = {
  headerCrc: 0x00,
  name: 0x01,
  folder: 0x02,
  comment: 0x3f,
  dosAttributes: 0x40,
  windowsTimes: 0x41,
  longSizes: 0x42,
  mode: 0x50,
  ids: 0x51,
  group: 0x52,
  owner: 0x53,
  unixTime: 0x54,
} as const;

/** A header of any level, checked but not yet interpreted. */
export interface Header extends PackedData {
  level: number;
  method: string;
  /** DOS time, or at level 2 Unix time. */
  time: number;
  attributes: number;
  /** A letter; empty at level 0. */
  host: string;
  name: Buffer;
  /** What follows the CRC at level 0. */
  tail: Buffer;
  extensions: Map<number, Buffer>;
}

const WHERE = "in a member's header";
const WHAT = "a member's header";
const NOTHING: Buffer = Buffer.alloc(0);

/** `start` is the header's beginning, which has passed `beginsHeader`. */
export async function readHeader(input: Input, position: number, start: Buffer): Promise<Header> {
  const level = start[LEVEL_AT]!;
  if (level > 2) {
    throw new CrushError('UNSUPPORTED', 'the archive has level 3 headers, which crush cannot read', {
      hint: 'extract it with lhasa',
    });
  }
  const header = level === 2 ? await readLevel2(input, position, start) : await readLevel0Or1(input, position, start);
  const sizes = header.extensions.get(EXTENSION.longSizes);
  if (!sizes) return header;
  const fields = new ByteReader(sizes, WHAT);
  return { ...header, packedSize: fields.u64(), size: fields.u64() };
}

function commonFields(start: Buffer, dataPosition: number): Header {
  return {
    level: start[LEVEL_AT]!,
    method: start.toString('latin1', 2, 7),
    position: dataPosition,
    packedSize: start.readUInt32LE(7),
    size: start.readUInt32LE(11),
    time: start.readUInt32LE(15),
    attributes: start[19]!,
    crc: 0,
    host: '',
    name: NOTHING,
    tail: NOTHING,
    extensions: new Map(),
  };
}

async function readLevel0Or1(input: Input, position: number, start: Buffer): Promise<Header> {
  const base = await readExactly(input, position, start[0]! + 2, WHERE);
  const sum = base.subarray(2).reduce((total, byte) => total + byte, 0);
  if (sum % 256 !== base[1]) throw badChecksum();
  const header = commonFields(start, position + base.length);
  const fields = new ByteReader(base, WHAT);
  fields.bytes(LEVEL_AT + 1);
  header.name = fields.bytes(fields.u8());
  header.crc = fields.u16();
  if (header.level === 0) return { ...header, tail: fields.bytes(fields.remaining) };

  header.host = String.fromCharCode(fields.u8());
  const parts = [base];
  for (let next = base.readUInt16LE(base.length - 2); next > 0; ) {
    if (next < 3 || next > header.packedSize) throw badExtension();
    checkLimit(header.position + next - position, MiB, "the size of a member's header");
    const extension = await readExactly(input, header.position, next, WHERE);
    parts.push(extension);
    header.position += next;
    header.packedSize -= next;
    next = extension.readUInt16LE(next - 2);
  }
  header.extensions = readExtensions(Buffer.concat(parts), base.length - 2);
  return header;
}

async function readLevel2(input: Input, position: number, start: Buffer): Promise<Header> {
  let bytes = await readExactly(input, position, start.readUInt16LE(0), WHERE);
  const fields = new ByteReader(bytes, WHAT);
  fields.bytes(LEVEL_AT + 1);
  const crc = fields.u16();
  const host = String.fromCharCode(fields.u8());
  // LHA for OS-9/68k leaves the size field out of the size.
  if (host === 'K') bytes = await readExactly(input, position, bytes.length + 2, WHERE);
  const extensions = readExtensions(bytes, fields.position);
  // Nothing else guards this level, and every known writer adds it.
  if (!extensions.has(EXTENSION.headerCrc)) throw badChecksum();
  return { ...commonFields(start, position + bytes.length), crc, host, extensions };
}

/** Follows the chain from the size at `first`, and checks the header's CRC if it has one. */
function readExtensions(bytes: Buffer, first: number): Map<number, Buffer> {
  const extensions = new Map<number, Buffer>();
  const fields = new ByteReader(bytes, WHAT);
  fields.bytes(first);
  let crcAt: number | undefined;
  for (let size = fields.u16(); size > 0; size = fields.u16()) {
    if (size < 3) throw badExtension();
    const type = fields.u8();
    if (type === EXTENSION.headerCrc && size >= 5) crcAt = fields.position;
    extensions.set(type, fields.bytes(size - 3));
  }
  if (crcAt !== undefined && headerCrc16(bytes, crcAt) !== bytes.readUInt16LE(crcAt)) throw badChecksum();
  return extensions;
}

function badChecksum(): CrushError {
  return damaged(`the checksum of ${WHAT} does not match`);
}

function badExtension(): CrushError {
  return damaged(`${WHAT} has an extension of an impossible size`);
}
