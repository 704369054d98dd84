import type { ByteReader } from '../../base/bytes.ts';
import { type Entry, secondsToNs } from '../../base/entry.ts';
import { damaged, newerFormat } from '../../base/errors.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { sum } from '../../base/sum.ts';
import {
  type BlockDirectory,
  type BlockEntry,
  type Contents,
  checkedContents,
  contentSize,
  DIRECTORY_FIELDS,
  type Part,
  type Section,
  SPAN_KINDS,
  type Span,
  type WrappedContent,
} from './block.ts';
import { readFields, readNames } from './fields.ts';
import { readProfile } from './profile.ts';

type Fields = Record<keyof typeof DIRECTORY_FIELDS, ByteReader>;

const ITEM_LIMIT = 4 * LIMITS.blockEntries;

export function decodeDirectory(bytes: Buffer): BlockDirectory {
  const fields = readFields(bytes, DIRECTORY_FIELDS, "a block's directory");
  const contents = readContents(fields);
  const directory: BlockDirectory = {
    contents,
    kept: readAll(fields.kept, () => fields.kept.varint()),
    entries: readEntries(fields, contents),
  };
  const { continued } = fields;
  if (continued.remaining > 0) {
    directory.continued = { from: continued.varint(), offset: continued.varint(), ...readPart(continued) };
  }
  for (const content of checkedContents(directory)) {
    if (contentSize(contents, content) === undefined) throw damaged('a file refers to content that is not there');
    contents.crcs.set(content, fields.crcs.u32());
  }
  return directory;
}

function readAll<T>(reader: ByteReader, read: (reader: ByteReader) => T): T[] {
  const all: T[] = [];
  while (reader.remaining > 0) checkLimit(all.push(read(reader)), ITEM_LIMIT, 'the number of items in a directory');
  return all;
}

function readCounted<T>(reader: ByteReader, read: () => T): T[] {
  const length = reader.varint();
  checkLimit(length, ITEM_LIMIT, 'the number of items in a directory');
  return Array.from({ length }, read);
}

function readContents(fields: Fields): Contents {
  const sections = readAll(fields.sections, readSection);
  const sizes = readAll(fields.sizes, (reader) => reader.varint());
  const wrapped = readWrapped(fields, sizes.length);
  const bodySize = sum(sizes, (size) => size);
  checkLimit(bodySize + sum(wrapped, ({ size }) => size), LIMITS.blockBytes, 'the size of a block');
  checkLimit(
    sum(sections, (section) => section.transformedSize),
    LIMITS.blockBytes,
    'the size of a block',
  );
  if (bodySize !== sum(sections, ({ size }) => size)) throw damaged("a block's sizes do not add up");
  return { sections, sizes, wrapped, crcs: new Map() };
}

function readSection(reader: ByteReader): Section {
  const next = (): number => reader.varint();
  return { transform: next(), codec: next(), size: next(), transformedSize: next(), packedSize: next() };
}

function readWrapped(fields: Fields, firstNumber: number): WrappedContent[] {
  let number = firstNumber;
  let before: number[] = [];
  return readAll(fields.wrapped, (reader) => {
    const transform = reader.varint();
    const size = reader.varint();
    const pieces = readCounted(reader, () => fields.pieces.signed());
    for (let at = 0; at < pieces.length; at++) {
      const piece = pieces[at]! + (before[at] ?? pieces[at - 1] ?? 0);
      if (piece < 0 || piece >= number) throw damaged('a file is to be rebuilt from content that is not there');
      pieces[at] = piece;
    }
    before = pieces;
    number++;
    return { transform, size, pieces };
  });
}

function readEntries(fields: Fields, contents: Contents): BlockEntry[] {
  const profiles = readAll(fields.profiles, readProfile);
  const targets = readNames(fields.targets).values();
  let seconds = 0;
  let fraction = 0;
  let content = 0;
  return readNames(fields.names).map((path): BlockEntry => {
    const profile = profiles[fields.entryProfiles.varint()];
    if (!profile) throw damaged('an entry refers to metadata that is not there');
    const entry: Entry = { path, size: 0, mtimeNs: undefined, ...profile.shared };
    if (entry.type === 'symlink' || entry.type === 'hardlink') entry.target = targets.next().value ?? '';
    if (profile.timed) {
      seconds += fields.seconds.signed();
      fraction += fields.nanoseconds.signed();
      entry.mtimeNs = secondsToNs(seconds) + BigInt(fraction);
    }
    if (profile.storage === 'none') return { entry };
    if (profile.storage === 'parts') {
      entry.size = fields.parts.varint();
      return { entry, data: readPart(fields.parts) };
    }
    content += fields.entryContents.signed();
    entry.size = contentSize(contents, content) ?? 0;
    return { entry, data: content };
  });
}

function readPart(reader: ByteReader): Part {
  const spans = readCounted(reader, () => readSpan(reader));
  return { spans, crc: reader.u8() === 0 ? undefined : reader.u32() };
}

function readSpan(reader: ByteReader): Span {
  const kind = SPAN_KINDS[reader.u8()];
  const next = (): number => reader.varint();
  if (kind === 'content') return { kind, content: next() };
  if (kind === 'zeros') return { kind, length: next() };
  if (kind === 'kept') return { kind, block: next(), slot: next(), offset: next(), length: next() };
  throw newerFormat('an unknown kind of span');
}
