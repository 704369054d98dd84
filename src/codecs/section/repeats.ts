import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { sum } from '../../base/sum.ts';
import { CODEC, type DecodeInner, type Encoded } from './numbers.ts';

// PPMd pays for every byte of a long repeat, in time and in size. With those taken out first it wins on most text,
// and a sample of what is left tells the truth about the whole.

/** Shorter repeats cost less when the codec predicts them than when they are listed. */
const LEAST_REPEAT = 160;
const TABLE_BITS = 22;
/** One place in 16 is looked up, chosen by the 32 bytes before it, so that both copies of a repeat choose alike. */
const ANCHOR_SHIFT = 28;

const GEARS = Int32Array.from({ length: 256 }, (_, byte) => {
  const mixed = Math.imul(byte + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 15), 0x85ebca6b) ^ (mixed >>> 13);
});

interface Repeat {
  start: number;
  length: number;
  distance: number;
}

export interface Thinned {
  /** Stands for each repeat in `rest`. */
  marker: number;
  /** For each marker in `rest`, a length and a distance; or 0 where the marker stands for itself. */
  list: Buffer;
  rest: Buffer;
}

/** The repeat at this distance that covers `at`, and starts no earlier than `floor`. */
function extend(bytes: Buffer, at: number, distance: number, floor: number): Repeat {
  const first = Math.max(floor, distance);
  let start = at;
  let end = at;
  while (start > first && bytes[start - 1] === bytes[start - 1 - distance]) start--;
  while (end < bytes.length && bytes[end] === bytes[end - distance]) end++;
  return { start, length: end - start, distance };
}

function findRepeats(bytes: Buffer): Repeat[] {
  const latest = new Int32Array(2 ** TABLE_BITS);
  const repeats: Repeat[] = [];
  let covered = 0;
  let hash = 0;
  for (let at = 0; at < bytes.length; at++) {
    hash = ((hash << 1) + GEARS[bytes[at]!]!) | 0;
    if (hash >>> ANCHOR_SHIFT !== 0) continue;
    const slot = Math.imul(hash, 0x9e3779b1) >>> (32 - TABLE_BITS);
    const earlier = latest[slot]!;
    latest[slot] = at;
    if (earlier === 0 || at < covered) continue;
    const repeat = extend(bytes, at, at - earlier, covered);
    if (repeat.length < LEAST_REPEAT) continue;
    repeats.push(repeat);
    covered = repeat.start + repeat.length;
  }
  return repeats;
}

function rarestByte(bytes: Buffer): number {
  const counts = new Uint32Array(256);
  for (let at = 0; at < bytes.length; at++) counts[bytes[at]!]!++;
  // From the top, so that in text it is no control byte, which would make its stripe look like a table.
  return counts.lastIndexOf(Math.min(...counts));
}

/** Undefined if too little repeats to repay the list. */
export function takeOutRepeats(bytes: Buffer): Thinned | undefined {
  const repeats = findRepeats(bytes);
  const saved = sum(repeats, (repeat) => repeat.length - 1);
  if (saved <= bytes.length / 100) return undefined;
  const marker = rarestByte(bytes);
  const list = new ByteWriter();
  const rest = new ByteWriter(bytes.length - saved);
  const keep = (stretch: Buffer): void => {
    for (let at = stretch.indexOf(marker); at >= 0; at = stretch.indexOf(marker, at + 1)) list.u8(0);
    rest.bytes(stretch);
  };
  let covered = 0;
  let lastDistance = 0;
  for (const { start, length, distance } of repeats) {
    keep(bytes.subarray(covered, start));
    rest.u8(marker);
    list.varint(length).signed(distance - lastDistance);
    covered = start + length;
    lastDistance = distance;
  }
  keep(bytes.subarray(covered));
  return { marker, list: list.finish(), rest: rest.finish() };
}

export function joinRepeats(thinned: Thinned, list: Encoded, rest: Encoded): Encoded {
  const out = new ByteWriter().u8(thinned.marker);
  out.varint(thinned.list.length).u8(list.codec).counted(list.bytes);
  out.varint(thinned.rest.length).u8(rest.codec).counted(rest.bytes);
  return { codec: CODEC.repeats, bytes: out.finish() };
}

/** Copies as if byte by byte, so that a repeat may overlap its source. */
function copyRepeat(bytes: Buffer, { start, length, distance }: Repeat): void {
  if (distance < 1 || distance > start || start + length > bytes.length) throw damaged('a repeat is out of bounds');
  const source = start - distance;
  for (let at = start, end = start + length; at < end; at += at - source) {
    bytes.copyWithin(at, source, source + Math.min(at - source, end - at));
  }
}

function putBackRepeats({ marker, list, rest }: Thinned, size: number): Buffer {
  const reader = new ByteReader(list, 'a list of repeats');
  const bytes = Buffer.allocUnsafeSlow(size);
  let start = 0;
  let taken = 0;
  let distance = 0;
  const keepUpTo = (end: number): void => {
    if (start + end - taken > size) throw damaged('a section with repeats is too long');
    start += rest.copy(bytes, start, taken, end);
  };
  for (let at = rest.indexOf(marker); at >= 0; at = rest.indexOf(marker, at + 1)) {
    const length = reader.varint();
    if (length === 0) continue;
    distance += reader.signed();
    keepUpTo(at);
    copyRepeat(bytes, { start, length, distance });
    start += length;
    taken = at + 1;
  }
  keepUpTo(rest.length);
  if (start < size || reader.remaining > 0) throw damaged('a section with repeats is too short');
  return bytes;
}

export async function decodeRepeats(packed: Buffer, size: number, decodeInner: DecodeInner): Promise<Buffer> {
  const reader = new ByteReader(packed, 'a section with repeats');
  const marker = reader.u8();
  const readPart = (): Promise<Buffer> => {
    const length = reader.varint();
    if (length > size) throw damaged('a part of a section is longer than the whole');
    return decodeInner(reader.u8(), reader.counted(), length);
  };
  return putBackRepeats({ marker, list: await readPart(), rest: await readPart() }, size);
}
