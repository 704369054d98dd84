import { crc32 } from '../../src/base/crc32.ts';

export const MARK = Buffer.of(0x60, 0xea);
export const BODY_BYTES = { least: 30, most: 2600 } as const;
export const COMMENT_BYTES = 2048;

/** Where the archive begins: at the start, or in a self-extractor after the DOS program. */
export function findMainHeader(head: Buffer): number | undefined {
  if (head.toString('latin1', 0, 2) !== 'MZ') return bodySize(head, 0) === undefined ? undefined : 0;
  for (let at = head.indexOf(MARK); at >= 0; at = head.indexOf(MARK, at + 1)) {
    const end = at + 4 + (bodySize(head, at) ?? head.length);
    if (end + 4 <= head.length && crc32(head.subarray(at + 4, end)) === head.readUInt32LE(end)) return at;
  }
  return undefined;
}

function bodySize(bytes: Buffer, at: number): number | undefined {
  if (at + 4 > bytes.length || !bytes.subarray(at, at + 2).equals(MARK)) return undefined;
  const size = bytes.readUInt16LE(at + 2);
  return size >= BODY_BYTES.least && size <= BODY_BYTES.most ? size : undefined;
}
