import { ByteReader, ByteWriter } from '../../src/base/bytes.ts';
import { damaged, truncated } from '../../src/base/errors.ts';
import { type Input, readExactly } from '../../src/base/input.ts';
import { checkLimit, GiB, LIMITS } from '../../src/base/limits.ts';
import { type CentralHeader, IN_ZIP64, LOCAL_BYTES, parseCentral, SIGNATURE, signatureBytes } from './headers.ts';

const END_BYTES = 22;
const LOCATOR_BYTES = 20;
const END64_BYTES = 56;
const MAX_COMMENT = 0xffff;
const MAX_ENDS_TRIED = 8;

export interface Directory {
  comment: Buffer;
  /** What follows the end of the ZIP. */
  trailer: Buffer;
  headers(): Iterable<CentralHeader>;
}

interface End {
  disk: number;
  count: number;
  length: number;
  offset: number;
  /** Where the end records begin, and so where the directory stops. */
  position: number;
}

/** The records that follow the central directory. */
export function directoryEnd(count: number, offset: number, length: number, comment = ''): Buffer {
  const out = new ByteWriter();
  if (count >= 0xffff || Math.max(offset, length) >= IN_ZIP64) {
    out.u32(SIGNATURE.end64).u64(END64_BYTES - 12);
    out.u16(45).u16(45).u32(0).u32(0).u64(count).u64(count).u64(length).u64(offset);
    out.u32(SIGNATURE.locator64).u32(0);
    out.u64(offset + length).u32(1);
  }
  const shortCount = Math.min(count, 0xffff);
  const text = Buffer.from(comment).subarray(0, MAX_COMMENT);
  out.u32(SIGNATURE.end).u32(0).u16(shortCount).u16(shortCount);
  return out.u32(Math.min(length, IN_ZIP64)).u32(Math.min(offset, IN_ZIP64)).u16(text.length).bytes(text).finish();
}

/** Finds the central directory and checks its structure. */
export async function readDirectory(input: Input, size: number): Promise<Directory> {
  const tailStart = Math.max(0, size - END_BYTES - MAX_COMMENT);
  const tail = await input.read(tailStart, size - tailStart);
  const signature = signatureBytes(SIGNATURE.end);
  let failure: unknown;
  // A comment may hold the signature too.
  for (let from = tail.length - END_BYTES, tries = 0; from >= 0 && tries < MAX_ENDS_TRIED; tries++) {
    const at = tail.lastIndexOf(signature, from);
    if (at < 0) break;
    from = at - 1;
    try {
      const comment = new ByteReader(tail.subarray(at + END_BYTES), 'its comment').bytes(tail.readUInt16LE(at + 20));
      const headers = await readHeaders(input, await readEnd(input, tailStart + at, tail.subarray(at)));
      return { comment, trailer: tail.subarray(at + END_BYTES + comment.length), headers };
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure ?? truncated('before its directory');
}

async function readEnd(input: Input, position: number, record: Buffer): Promise<End> {
  const widePosition = position - LOCATOR_BYTES - END64_BYTES;
  const wide = widePosition < 0 ? undefined : await readExactly(input, widePosition, END64_BYTES + 4, 'at its end');
  if (wide?.readUInt32LE(END64_BYTES) === SIGNATURE.locator64 && wide.readUInt32LE(0) === SIGNATURE.end64) {
    const numbers = new ByteReader(wide.subarray(32), 'its ZIP64 record');
    const disk = wide.readUInt32LE(16);
    return { disk, count: numbers.u64(), length: numbers.u64(), offset: numbers.u64(), position: widePosition };
  }
  const disk = record.readUInt16LE(4);
  const count = record.readUInt16LE(10);
  return { disk, count, length: record.readUInt32LE(12), offset: record.readUInt32LE(16), position };
}

async function readHeaders(input: Input, end: End): Promise<Directory['headers']> {
  if (end.disk !== 0) throw damaged('it says that it is one part of a split ZIP');
  const start = end.position - end.length;
  // A self-extractor's offsets may leave out the program before the archive.
  const prefix = start - end.offset;
  if (prefix < 0) throw damaged('its directory is not where it should be');
  // What seems to be a prefix is the archive itself when that is cut off just after a ZIP that it stores.
  if (prefix > 0 && (await input.read(0, 4)).equals(signatureBytes(SIGNATURE.local))) {
    throw damaged('its directory is not where it should be');
  }
  checkLimit(end.count, LIMITS.entries, 'the number of entries');
  checkLimit(end.length, 2 * GiB - 1, 'the size of the directory');
  const bytes = await readExactly(input, start, end.length, 'in its directory');
  function* headers(): Generator<CentralHeader> {
    for (const reader = new ByteReader(bytes, 'its directory'); reader.remaining > 0; ) {
      const header = parseCentral(reader);
      header.offset += prefix;
      yield header;
    }
  }
  checkHeaders(headers(), end.count, start);
  return headers;
}

function checkHeaders(headers: Iterable<CentralHeader>, declared: number, room: number): void {
  let count = 0;
  let used = 0;
  for (const header of headers) {
    count++;
    used += LOCAL_BYTES + header.packedSize;
  }
  // Before ZIP64, Java and macOS let the count wrap.
  if (count !== declared && count % 0x10000 !== declared) throw damaged('its directory has lost or gained entries');
  if (used > room) throw damaged('its members overlap');
}
