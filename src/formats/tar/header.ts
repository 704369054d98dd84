import type { EntryType } from '../../base/entry.ts';

export type TarFormat = 'pax' | 'ustar' | 'gnu';

export const BLOCK = 512;

export type Field = readonly [offset: number, length: number];

export const FIELD = {
  name: [0, 100],
  mode: [100, 8],
  uid: [108, 8],
  gid: [116, 8],
  size: [124, 12],
  mtime: [136, 12],
  checksum: [148, 8],
  type: [156, 1],
  linkpath: [157, 100],
  magic: [257, 8],
  uname: [265, 32],
  gname: [297, 32],
  devmajor: [329, 8],
  devminor: [337, 8],
  prefix: [345, 155],
  mark: [500, 12],
} as const satisfies Record<string, Field>;

export const MARK = 'CRUSH tar\0\0\0';

export const TYPE_FLAGS: Record<EntryType, string> = {
  file: '0',
  hardlink: '1',
  symlink: '2',
  'char-device': '3',
  'block-device': '4',
  folder: '5',
  fifo: '6',
};

export function paddingAfter(size: number): number {
  return (BLOCK - (size % BLOCK)) % BLOCK;
}

export function untilNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

export function textField(header: Buffer, [offset, length]: Field): Buffer {
  return untilNul(header.subarray(offset, offset + length));
}

/** Octal, or GNU's signed base-256. NaN if it is neither, or too large to be exact. */
export function numberField(header: Buffer, [offset, length]: Field): number {
  const end = offset + length;
  if (header[offset]! & 0x80) {
    const bits = BigInt(`0x${header.toString('hex', offset, end)}`);
    const value = Number(BigInt.asIntN(length * 8 - 1, bits));
    return Number.isSafeInteger(value) ? value : Number.NaN;
  }
  let at = offset;
  while (at < end && header[at] === 0x20) at++;
  let value = 0;
  for (; at < end && (header[at]! & 0xf8) === 0x30; at++) value = value * 8 + (header[at]! & 7);
  return at === end || header[at] === 0 || header[at] === 0x20 ? value : Number.NaN;
}

/** The sum of the header's bytes, with its checksum field read as spaces. */
export function headerSum(header: Uint8Array | Int8Array): number {
  const [offset, length] = FIELD.checksum;
  let sum = length * 0x20;
  for (let at = 0; at < offset; at++) sum += header[at]!;
  for (let at = offset + length; at < BLOCK; at++) sum += header[at]!;
  return sum;
}

/** Old Sun and HP tars summed signed bytes. */
export function isHeader(block: Buffer): boolean {
  if (block.length < BLOCK || block[FIELD.checksum[0]] === 0) return false;
  const stored = numberField(block, FIELD.checksum);
  return stored === headerSum(block) || stored === headerSum(new Int8Array(block.buffer, block.byteOffset, BLOCK));
}

export function isZero(bytes: Buffer): boolean {
  return bytes.length === 0 || (bytes[0] === 0 && bytes.subarray(1).equals(bytes.subarray(0, -1)));
}
