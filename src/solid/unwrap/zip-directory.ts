import { CENTRAL_SIGNATURE, END_SIGNATURE } from './numbers.ts';
import { joined } from './records.ts';

export interface CentralRecord {
  /** Its fixed 46 bytes. */
  header: Buffer;
  name: Buffer;
  /** The extra field and the comment. */
  rest: Buffer;
  /** Where its local header lies in the file. */
  offset: number;
  method: number;
  packedSize: number;
  size: number;
}

export interface ZipDirectory {
  records: CentralRecord[];
  start: number;
  /** At least 22 bytes follow. */
  end: number;
}

const END_BYTES = 22;
const ZIP64_END_BYTES = 56;
const ZIP64_LOCATOR_BYTES = 20;
const ZIP64_END_SIGNATURE = 0x06064b50;
const IN_ZIP64_FIELD = 0xffffffff;

/** Puts the low halves of the ZIP64 field's numbers in the place of those that refer to it. */
function widen(numbers: number[], extra: Buffer): number[] {
  let at = 0;
  while (at + 4 <= extra.length && extra.readUInt16LE(at) !== 1) at += 4 + extra.readUInt16LE(at + 2);
  at -= 4;
  return numbers.map((number) => {
    if (number !== IN_ZIP64_FIELD) return number;
    at += 8;
    return at + 4 <= extra.length ? extra.readUInt32LE(at) : number;
  });
}

/** The central directory, as far as it is sound. Nothing in it is checked against the members. */
export function readZipDirectory(file: Buffer): ZipDirectory | undefined {
  const tail = Math.max(file.length - 0xffff - END_BYTES, 0);
  const found = file.subarray(tail, file.length - END_BYTES + 4).lastIndexOf(joined(END_SIGNATURE));
  if (found < 0 || file.length < END_BYTES) return undefined;
  const last = tail + found;
  const wide = last - ZIP64_LOCATOR_BYTES - ZIP64_END_BYTES;
  const isWide = wide >= 0 && file.readUInt32LE(wide) === ZIP64_END_SIGNATURE;
  const limit = isWide ? wide : last;
  const start = limit - file.readUInt32LE(isWide ? wide + 40 : last + 12);
  if (start < 0) return undefined;
  // Offsets leave out what was put in front of a finished archive, such as a launcher.
  const shift = start - file.readUInt32LE(isWide ? wide + 48 : last + 16);
  const records: CentralRecord[] = [];
  let end = start;
  while (end + 46 <= limit && file.readUInt32LE(end) === CENTRAL_SIGNATURE) {
    const header = file.subarray(end, end + 46);
    const nameEnd = end + 46 + header.readUInt16LE(28);
    const next = nameEnd + header.readUInt16LE(30) + header.readUInt16LE(32);
    if (next > limit) break;
    const rest = file.subarray(nameEnd, next);
    const numbers = [header.readUInt32LE(24), header.readUInt32LE(20), header.readUInt32LE(42)];
    const [size, packedSize, offset] = widen(numbers, rest) as [number, number, number];
    const name = file.subarray(end + 46, nameEnd);
    records.push({ header, name, rest, offset: offset + shift, method: header.readUInt16LE(10), packedSize, size });
    end = next;
  }
  return { records, start, end };
}
