import { crc32 } from 'node:zlib';
import { CENTRAL_SIGNATURE, END_SIGNATURE, LOCAL_SIGNATURE } from './numbers.ts';

// The parts of a container that a shell leaves out, or stores only as corrections.

/** The shell of a file that has only one piece: what `gzip -9n` makes of a small file. */
export const USUAL_SHELL = Buffer.from('0b8ffe454e34f341e540910b1f8b080000000000020301', 'hex');

/** A number stands for four bytes, little-endian. */
export function joined(...parts: (Uint8Array | number)[]): Buffer {
  return Buffer.concat(
    parts.map((part) => (typeof part === 'number' ? Uint8Array.of(part, part >> 8, part >> 16, part >> 24) : part)),
  );
}

function bigEndian(word: number): Buffer {
  return joined(word).reverse();
}

export function gzipTrailer(content: Buffer): Buffer {
  return joined(crc32(content), content.length);
}

/** The Adler-32 of the content. */
export function zlibTrailer(content: Buffer): Buffer {
  let low = 1;
  let high = 0;
  for (let at = 0; at < content.length; low %= 65521, high %= 65521) {
    do {
      low += content[at++]!;
      high += low;
    } while (at & 2047 && at < content.length);
  }
  return bigEndian((high << 16) | low);
}

/** A whole PNG chunk from its type and data. */
export function pngChunk(body: Buffer): Buffer {
  return joined(bigEndian(body.length - 4), body, bigEndian(crc32(body)));
}

/** Stands before a ZIP's first local header, and before its first central one. */
export const NO_HEADER: Buffer = Buffer.alloc(46);

/** A member's CRC and both its sizes. */
export function zipSums(content: Buffer, packedSize: number): Buffer {
  return joined(crc32(content), packedSize, content.length);
}

export function localHeader(before: Buffer, sums: Buffer, name: Buffer, extraSize: number): Buffer {
  return joined(LOCAL_SIGNATURE, before.subarray(4, 14), sums, name.length | (extraSize << 16));
}

export function centralHeader(before: Buffer, local: Buffer, sums: Buffer, rest: Buffer, offset: number): Buffer {
  const sizes = local.readUInt16LE(26) | (rest.length << 16);
  return joined(
    CENTRAL_SIGNATURE,
    before.subarray(4, 6),
    local.subarray(4, 14),
    sums,
    sizes,
    before.subarray(32, 42),
    offset,
  );
}

export function endRecord(members: number, centralStart: number, centralEnd: number): Buffer {
  return joined(END_SIGNATURE, 0, (members & 0xffff) * 0x10001, centralEnd - centralStart, centralStart);
}
