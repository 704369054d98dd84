import type { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { readNumber } from '../../codecs/seven-zip/envelope.ts';

export function expectTag(found: number, tag: number): void {
  if (found !== tag) throw damaged('a 7z header is out of order');
}

/** How many of something follow, each of which takes at least a bit. */
export function readCount(reader: ByteReader): number {
  const count = readNumber(reader);
  checkLimit(count, Math.min(LIMITS.entries, 8 * reader.remaining + 8), 'a count in a 7z header');
  return count;
}

export function readFlags(reader: ByteReader, count: number): boolean[] {
  const bytes = reader.bytes(Math.ceil(count / 8));
  return Array.from({ length: count }, (_, at) => (bytes[at >>> 3]! & (0x80 >> (at & 7))) !== 0);
}

export function writeFlags(out: ByteWriter, flags: boolean[]): void {
  const bytes = new Uint8Array(Math.ceil(flags.length / 8));
  flags.forEach((flag, at) => {
    if (flag) bytes[at >>> 3]! |= 0x80 >> (at & 7);
  });
  out.bytes(bytes);
}

/** Which of `count` items have a value: a byte that says "all", or else a flag for each. */
export function readDefined(reader: ByteReader, count: number): boolean[] {
  return reader.u8() === 0 ? readFlags(reader, count) : new Array<boolean>(count).fill(true);
}

export function writeDefined(out: ByteWriter, flags: boolean[]): void {
  const all = flags.every(Boolean);
  out.u8(Number(all));
  if (!all) writeFlags(out, flags);
}

/** The format lets a list lie in a stream of its own, which no known writer does. */
export function expectInline(reader: ByteReader): void {
  if (reader.u8() !== 0) throw damaged('a 7z header points outside itself');
}
