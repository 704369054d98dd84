import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { type Entry, type EntryType, NS_PER_SECOND, secondsToNs, wholeSeconds } from '../../base/entry.ts';
import { damaged, newerFormat } from '../../base/errors.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { nameFromBytes, nameToBytes } from '../../base/names.ts';
import { readNames, writeNames } from '../cru/fields.ts';

/** What a restored tree has at a path: `entry`, as far as that says, or nothing. */
export interface Mark {
  path: string;
  entry: Entry | undefined;
}

const TYPES = [undefined, 'file', 'folder', 'symlink', 'fifo', 'char-device', 'block-device'] as const;
const [HAS_TIME, HAS_MODE, HAS_TARGET] = [16, 32, 64];
const SLICE = 2 ** 12;

/** A list of any length, in slices: the paths of a slice, and then the rest of each item. */
export function writeList<T extends { path: string }>(
  writer: ByteWriter,
  items: readonly T[],
  writeRest: (writer: ByteWriter, item: T) => void,
): void {
  for (let start = 0; start < items.length; start += SLICE) {
    const slice = items.slice(start, start + SLICE);
    const names = new ByteWriter();
    writeNames(
      names,
      slice.map(({ path }) => path),
    );
    writer.counted(names.finish());
    for (const item of slice) writeRest(writer, item);
  }
}

export function readList<T>(reader: ByteReader, readRest: (reader: ByteReader, path: string) => T): T[] {
  const items: T[] = [];
  while (reader.remaining > 0) {
    for (const path of readNames(new ByteReader(reader.counted(), 'a list of paths')))
      items.push(readRest(reader, path));
    checkLimit(items.length, LIMITS.entries, 'the number of entries');
  }
  return items;
}

export function writeState(writer: ByteWriter, entry: Entry | undefined): void {
  const { type, size = 0, mtimeNs, mode, target } = entry ?? {};
  const flag = (value: unknown, bit: number): number => (value === undefined ? 0 : bit);
  const types: readonly (EntryType | undefined)[] = TYPES;
  writer.u8(types.indexOf(type) | flag(mtimeNs, HAS_TIME) | flag(mode, HAS_MODE) | flag(target, HAS_TARGET));
  if (type === 'file') writer.varint(size);
  if (mtimeNs !== undefined) writeTime(writer, mtimeNs);
  if (mode !== undefined) writer.varint(mode);
  if (target !== undefined) writeText(writer, target);
}

export function readState(reader: ByteReader, path: string): Entry | undefined {
  const head = reader.u8();
  if (head === 0) return undefined;
  const type = TYPES[head & 15];
  if (!type || head >= 128) throw newerFormat('an unknown kind of entry');
  return {
    path,
    type,
    size: type === 'file' ? reader.varint() : 0,
    mtimeNs: head & HAS_TIME ? readTime(reader) : undefined,
    mode: head & HAS_MODE ? reader.varint() : undefined,
    target: head & HAS_TARGET ? readText(reader) : undefined,
  };
}

export function readEntry(reader: ByteReader, path: string): Entry {
  const entry = readState(reader, path);
  if (!entry) throw damaged('an entry has no type');
  return entry;
}

export function writeMarks(writer: ByteWriter, marks: readonly Mark[]): void {
  writeList(writer, marks, (rest, { entry }) => writeState(rest, entry));
}

export function readMarks(reader: ByteReader): Mark[] {
  return readList(reader, (rest, path) => ({ path, entry: readState(rest, path) }));
}

export function writeTime(writer: ByteWriter, ns: bigint): void {
  const seconds = wholeSeconds(ns);
  writer.signed(seconds).varint(Number(ns - BigInt(seconds) * NS_PER_SECOND));
}

export function readTime(reader: ByteReader): bigint {
  return secondsToNs(reader.signed()) + BigInt(reader.varint());
}

export function writeText(writer: ByteWriter, text: string): void {
  writer.counted(nameToBytes(text));
}

export function readText(reader: ByteReader): string {
  return nameFromBytes(reader.counted());
}
