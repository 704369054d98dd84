import type { ByteWriter } from '../../base/bytes.ts';
import { type Entry, secondsToNs, wholeSeconds } from '../../base/entry.ts';
import {
  type BlockDirectory,
  type BlockEntry,
  type Contents,
  checkedContents,
  DIRECTORY_FIELDS as FIELD,
  type Part,
  SPAN_KINDS,
} from './block.ts';
import { FieldsWriter, writeNames } from './fields.ts';
import { profileKey, type Storage, sameProfile, writeProfile } from './profile.ts';

/** By column, so that like values lie together and compress to little. */
export function encodeDirectory(directory: BlockDirectory): Buffer {
  const { contents, kept, continued, entries } = directory;
  const fields = new FieldsWriter();
  const links = entries.filter(({ entry }) => entry.type === 'symlink' || entry.type === 'hardlink');
  writeNames(
    fields.field(FIELD.names),
    entries.map(({ entry }) => entry.path),
  );
  writeNames(
    fields.field(FIELD.targets),
    links.map(({ entry }) => entry.target ?? ''),
  );
  writeProfiles(fields, entries);
  writeTimes(fields, entries);
  writeData(fields, entries);
  if (continued) writePart(fields.field(FIELD.continued).varint(continued.from).varint(continued.offset), continued);
  for (const content of kept) fields.field(FIELD.kept).varint(content);
  writeContents(fields, contents);
  for (const content of checkedContents(directory)) fields.field(FIELD.crcs).u32(contents.crcs.get(content) as number);
  return fields.finish();
}

function writeProfiles(fields: FieldsWriter, entries: BlockEntry[]): void {
  const numbers = new Map<string, number>();
  const column = fields.field(FIELD.entryProfiles);
  let last: { entry: Entry; storage: Storage; number: number } | undefined;
  for (const { entry, data } of entries) {
    const storage: Storage = data === undefined ? 'none' : typeof data === 'number' ? 'content' : 'parts';
    if (last?.storage !== storage || !sameProfile(last.entry, entry)) {
      const key = profileKey(entry, storage);
      if (!numbers.has(key)) writeProfile(fields.field(FIELD.profiles), entry, storage);
      last = { entry, storage, number: numbers.get(key) ?? numbers.size };
      numbers.set(key, last.number);
    }
    column.varint(last.number);
  }
}

function writeTimes(fields: FieldsWriter, entries: BlockEntry[]): void {
  let lastSeconds = 0;
  let lastFraction = 0;
  for (const { entry } of entries) {
    if (entry.mtimeNs === undefined) continue;
    const seconds = wholeSeconds(entry.mtimeNs);
    const fraction = Number(entry.mtimeNs - secondsToNs(seconds));
    fields.field(FIELD.seconds).signed(seconds - lastSeconds);
    fields.field(FIELD.nanoseconds).signed(fraction - lastFraction);
    lastSeconds = seconds;
    lastFraction = fraction;
  }
}

function writeData(fields: FieldsWriter, entries: BlockEntry[]): void {
  let last = 0;
  for (const { entry, data } of entries) {
    if (typeof data === 'number') {
      fields.field(FIELD.entryContents).signed(data - last);
      last = data;
    } else if (data) {
      writePart(fields.field(FIELD.parts).varint(entry.size), data);
    }
  }
}

function writePart(writer: ByteWriter, { spans, crc }: Part): void {
  writer.varint(spans.length);
  for (const span of spans) {
    writer.u8(SPAN_KINDS.indexOf(span.kind));
    if (span.kind === 'kept') writer.varint(span.block).varint(span.slot).varint(span.offset);
    writer.varint(span.kind === 'content' ? span.content : span.length);
  }
  if (crc === undefined) writer.u8(0);
  else writer.u8(1).u32(crc);
}

function writeContents(fields: FieldsWriter, { sections, sizes, wrapped }: Contents): void {
  for (const { transform, codec, size, transformedSize, packedSize } of sections) {
    for (const value of [transform, codec, size, transformedSize, packedSize])
      fields.field(FIELD.sections).varint(value);
  }
  for (const size of sizes) fields.field(FIELD.sizes).varint(size);
  let before: number[] = [];
  for (const { transform, size, pieces } of wrapped) {
    fields.field(FIELD.wrapped).varint(transform).varint(size).varint(pieces.length);
    // Files of one kind have their like pieces in like places.
    for (const [at, piece] of pieces.entries()) {
      fields.field(FIELD.pieces).signed(piece - (before[at] ?? pieces[at - 1] ?? 0));
    }
    before = pieces;
  }
}
