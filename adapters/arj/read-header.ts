import { ByteReader } from '../../src/base/bytes.ts';
import { decodeLegacy } from '../../src/base/code-pages.ts';
import { crc32 } from '../../src/base/crc32.ts';
import { fromDosTime } from '../../src/base/dos-time.ts';
import { type Entry, secondsToNs } from '../../src/base/entry.ts';
import { damaged } from '../../src/base/errors.ts';
import { type Input, readExactly } from '../../src/base/input.ts';
import { checkLimit, MiB } from '../../src/base/limits.ts';
import { beforeNul, withoutFinalSlash } from '../lzh-family/fields.ts';
import type { PackedData } from '../lzh-family/read-member.ts';
import { BODY_BYTES, MARK } from './signature.ts';

export const KIND = { binary: 0, main: 2, folder: 3, label: 4, chapter: 5, special: 6 } as const;
export const FLAG = { encrypted: 0x01, continues: 0x04, continued: 0x08, slashes: 0x10 } as const;
export const UNIX_HOST = 2;
/** ARJ 3, the first to store Unix times and modes. */
export const UNIX_VERSION = 11;
/** A special file's extension begins with this letter, `U`, and numbers its type thus. */
export const SPECIAL_EXTENSION = 0x55;
export const SPECIAL_TYPES = ['fifo', 'hardlink', 'symlink'] as const;
/** In place of a target's length: a longer field follows. */
export const LONG_TARGET = 31;

const NEXT_HOST = 8;
const WHERE = 'in a header';

export interface Header extends PackedData {
  version: number;
  host: number;
  flags: number;
  method: number;
  kind: number;
  time: number;
  mode: number;
  name: Buffer;
  comment: Buffer;
  special: Buffer | undefined;
}

/** Undefined at the end mark. */
export async function readHeader(input: Input, position: number): Promise<Header | undefined> {
  const start = await readExactly(input, position, 4, 'before its end mark');
  const size = start.readUInt16LE(2);
  if (!start.subarray(0, 2).equals(MARK) || size > BODY_BYTES.most) throw damaged('a header is not where it should be');
  if (size === 0) return undefined;
  let at = position + 4;
  let next = size;
  const parts: Buffer[] = [];
  while (next > 0) {
    checkLimit(at + next - position, MiB, 'the size of a header');
    const framed = await readExactly(input, at, next + 6, WHERE);
    const part = framed.subarray(0, next);
    if (crc32(part) !== framed.readUInt32LE(next)) throw damaged("a header's checksum does not match");
    parts.push(part);
    at += framed.length;
    next = framed.readUInt16LE(next + 4);
  }
  return parseBody(parts[0]!, parts.slice(1), at);
}

function parseBody(body: Buffer, extensions: Buffer[], position: number): Header {
  const fixed = body[0]!;
  if (fixed < BODY_BYTES.least || fixed > body.length) throw damaged('a header is too short');
  const name = beforeNul(body.subarray(fixed));
  return {
    version: body[1]!,
    host: body[3]!,
    flags: body[4]!,
    method: body[5]!,
    kind: body[6]!,
    time: body.readUInt32LE(8),
    packedSize: body.readUInt32LE(12),
    size: body.readUInt32LE(16),
    crc: body.readUInt32LE(20),
    mode: body.readUInt16LE(26),
    name,
    comment: beforeNul(body.subarray(fixed + name.length + 1)),
    special: extensions.find((extension) => extension[0] === SPECIAL_EXTENSION),
    position,
  };
}

/** A special file that cannot be read, such as a device, is given as a file. */
export function entryOf(header: Header, encoding: string | undefined): Entry {
  const unix = header.host === UNIX_HOST || header.host === NEXT_HOST;
  const name = decodeLegacy(header.name, encoding);
  const path = withoutFinalSlash(unix ? name : name.replaceAll('\\', '/'));
  const metadata =
    unix && header.version >= UNIX_VERSION
      ? { mtimeNs: secondsToNs(header.time), mode: header.mode & 0o7777 }
      : { mtimeNs: fromDosTime(header.time), dosAttributes: unix ? undefined : header.mode & 0xff };
  if (header.kind === KIND.folder) return { path, type: 'folder', size: 0, ...metadata };
  const special = header.kind === KIND.special && !(header.flags & FLAG.encrypted) ? header.special : undefined;
  return { path, type: 'file', size: header.size, ...metadata, ...(special && specialFile(special, encoding)) };
}

function specialFile(extension: Buffer, encoding: string | undefined): Partial<Entry> {
  const fields = new ByteReader(extension, "a link's header");
  fields.u16();
  const packed = fields.u8();
  const type = SPECIAL_TYPES[packed >> 5];
  if (type === undefined) return {};
  if (type === 'fifo') return { type, size: 0 };
  const length = packed & LONG_TARGET;
  return {
    type,
    size: 0,
    target: decodeLegacy(fields.bytes(length === LONG_TARGET ? fields.u16() : length), encoding),
  };
}
