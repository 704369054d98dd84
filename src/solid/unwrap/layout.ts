import { crc32 } from '../../base/crc32.ts';

// What the writer and the reader of shells must agree on.

export const GZIP = 1;
export const ZIP = 2;
export const PNG = 3;
export const PDF = 4;

/** For a file, and for all its pieces together. */
export const MAX_FILE_BYTES = 2 ** 30;

/** The shell of a file that has only one piece: what `gzip -9n` makes of a small file. */
export const USUAL_SHELL = Buffer.from('0b8ffe454e34f341e540910b1f8b080000000000020301', 'hex');

export const PNG_SIGNATURE = Buffer.from('89504e470d0a1a0a', 'hex');

export const LOCAL_SIGNATURE = 0x04034b50;
export const DESCRIPTOR_SIGNATURE = 0x08074b50;
export const CENTRAL_SIGNATURE = 0x02014b50;
export const END_SIGNATURE = 0x06054b50;

// The bits of the byte that starts a ZIP member in a shell.
export const MEMBER = 1;
export const HAS_STREAM = 2;
export const HAS_DESCRIPTOR = 4;
export const HAS_CENTRAL = 8;

/** Little-endian, four bytes each. */
export function words(...values: number[]): Buffer {
  const bytes = Buffer.allocUnsafe(values.length * 4);
  values.forEach((value, index) => void bytes.writeInt32LE(value | 0, index * 4));
  return bytes;
}

export function gzipTrailer(content: Buffer): Buffer {
  return words(crc32(content), content.length);
}

/** The Adler-32 of the content. */
export function zlibTrailer(content: Buffer): Buffer {
  let low = 1;
  let high = 0;
  for (let at = 0; at < content.length; low %= 65521, high %= 65521) {
    for (const end = Math.min(at + 2048, content.length); at < end; at++) {
      low += content[at]!;
      high += low;
    }
  }
  return words((high << 16) | low).reverse();
}

/** A whole PNG chunk from its type and data. */
export function pngChunk(body: Buffer): Buffer {
  return Buffer.concat([words(body.length - 4).reverse(), body, words(crc32(body)).reverse()]);
}

/** Predicts each fixed-size record of a ZIP from its member and from the records before it. */
export class ZipRecords {
  /** The real records of the latest member, which whoever walks through the file keeps up to date. */
  local: Buffer = Buffer.alloc(30);
  central: Buffer = Buffer.alloc(46);

  /** `sums` are the CRC and both sizes. */
  nextLocal(sums: Buffer, nameSize: number, extraSize: number): Buffer {
    return Buffer.concat([
      words(LOCAL_SIGNATURE),
      this.local.subarray(4, 14),
      sums,
      words(nameSize | (extraSize << 16)),
    ]);
  }

  nextCentral(sums: Buffer, extraSize: number, offset: number): Buffer {
    const { local, central } = this;
    return Buffer.concat([
      words(CENTRAL_SIGNATURE),
      central.subarray(4, 6),
      local.subarray(4, 14),
      sums,
      words(local.readUInt16LE(26) | (extraSize << 16)),
      central.subarray(32, 42),
      words(offset),
    ]);
  }
}

export function endRecord(members: number, centralStart: number, centralEnd: number): Buffer {
  return words(END_SIGNATURE, 0, (members & 0xffff) * 0x10001, centralEnd - centralStart, centralStart);
}
