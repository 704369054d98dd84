import type { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import { sum } from '../../base/sum.ts';
import {
  type Folder,
  packedSizeOf,
  readNumber,
  START_HEADER_BYTES,
  TAG,
  writeFolders,
  writeNumber,
} from '../../codecs/seven-zip/envelope.ts';
import { expectInline, expectTag, readCount, readDefined } from './fields.ts';

/** The content of one file. */
export interface Substream {
  size: number;
  crc: number | undefined;
}

export interface FilledFolder extends Folder {
  substreams: Substream[];
}

export interface StoredFolder extends FilledFolder {
  /** Where its streams start in the archive. */
  position: number;
  isEncrypted: boolean;
}

const AES = '06f10701';
const CODER = { idBytes: 0x0f, manyStreams: 0x10, hasProperties: 0x20 };
const MOST_CODERS = 64;

interface Graph {
  coders: Buffer;
  packStreams: number;
  outputs: number;
  finalOutput: number;
  isEncrypted: boolean;
}

function repeat<T>(count: number, read: () => T): T[] {
  return Array.from({ length: count }, read);
}

function readCrcs(reader: ByteReader, count: number): (number | undefined)[] {
  return readDefined(reader, count).map((isDefined) => (isDefined ? reader.u32() : undefined));
}

/** Learns only how many sizes follow. 7-Zip gets the bytes as they are, and judges them. */
function readGraph(reader: ByteReader): Graph {
  const start = reader.position;
  let inputs = 0;
  let outputs = 0;
  let isEncrypted = false;
  for (let left = readCount(reader); left > 0; left--) {
    const flags = reader.u8();
    if (reader.bytes(flags & CODER.idBytes).toString('hex') === AES) isEncrypted = true;
    inputs += flags & CODER.manyStreams ? readNumber(reader) : 1;
    outputs += flags & CODER.manyStreams ? readNumber(reader) : 1;
    if (flags & CODER.hasProperties) reader.bytes(readNumber(reader));
  }
  if (outputs < 1 || inputs < outputs || inputs > MOST_CODERS)
    throw damaged('the coders of a 7z folder do not connect');
  const bonds = repeat(outputs - 1, () => ({ input: readNumber(reader), output: readNumber(reader) }));
  let finalOutput = 0;
  while (bonds.some((bond) => bond.output === finalOutput)) finalOutput++;
  const packStreams = inputs - bonds.length;
  if (packStreams > 1) repeat(packStreams, () => readNumber(reader));
  const length = reader.position - start;
  reader.position = start;
  return { coders: reader.bytes(length), packStreams, outputs, finalOutput, isEncrypted };
}

function readPackInfo(reader: ByteReader): { position: number; sizes: number[] } {
  const position = START_HEADER_BYTES + readNumber(reader);
  const count = readCount(reader);
  expectTag(reader.u8(), TAG.size);
  const sizes = repeat(count, () => readNumber(reader));
  let tag = reader.u8();
  if (tag === TAG.crc) {
    readCrcs(reader, count);
    tag = reader.u8();
  }
  expectTag(tag, TAG.end);
  return { position, sizes };
}

/** Each folder comes back holding one substream, which is the default. */
function readFolders(reader: ByteReader, pack: { position: number; sizes: number[] }): StoredFolder[] {
  expectTag(reader.u8(), TAG.folder);
  const count = readCount(reader);
  expectInline(reader);
  const graphs = repeat(count, () => readGraph(reader));
  expectTag(reader.u8(), TAG.unpackSize);
  const unpackSizes = graphs.map((graph) => repeat(graph.outputs, () => readNumber(reader)));
  const tag = reader.u8();
  const crcs = tag === TAG.crc ? readCrcs(reader, count) : [];
  expectTag(tag === TAG.crc ? reader.u8() : tag, TAG.end);

  let { position } = pack;
  let taken = 0;
  return graphs.map(({ coders, packStreams, finalOutput, isEncrypted }, index) => {
    const packSizes = pack.sizes.slice(taken, taken + packStreams);
    if (packSizes.length < packStreams) throw damaged('a 7z folder lacks a stream');
    const size = unpackSizes[index]![finalOutput]!;
    const substreams = [{ size, crc: crcs[index] }];
    const folder = { coders, packSizes, unpackSizes: unpackSizes[index]!, size, position, isEncrypted, substreams };
    position += packedSizeOf([folder]);
    taken += packStreams;
    return folder;
  });
}

/** Cuts a folder into `count` substreams; the last has what the others leave. */
function divide(reader: ByteReader, folder: StoredFolder, count: number): void {
  if (count === 1) return;
  const sizes = repeat(Math.max(count - 1, 0), () => readNumber(reader));
  const rest = folder.size - sum(sizes, (size) => size);
  if (rest < 0) throw damaged('files are longer than their 7z folder');
  folder.substreams = count === 0 ? [] : [...sizes, rest].map((size) => ({ size, crc: undefined }));
}

function readSubstreams(reader: ByteReader, folders: StoredFolder[]): void {
  let tag = reader.u8();
  const counts = folders.map(() => (tag === TAG.substreamCount ? readCount(reader) : 1));
  const total = sum(counts, (count) => count);
  checkLimit(total, LIMITS.entries, 'the number of files');
  if (tag === TAG.substreamCount) tag = reader.u8();
  if (counts.some((count) => count > 1)) expectTag(tag, TAG.size);
  for (const [index, folder] of folders.entries()) divide(reader, folder, counts[index]!);
  if (tag === TAG.size) tag = reader.u8();
  if (tag === TAG.crc) {
    const unchecked = folders.flatMap((folder) => folder.substreams).filter(({ crc }) => crc === undefined);
    for (const [index, crc] of readCrcs(reader, unchecked.length).entries()) unchecked[index]!.crc = crc;
    tag = reader.u8();
  }
  expectTag(tag, TAG.end);
}

/** The record that says where content lies and how it is coded, up to and with its end. */
export function readStreams(reader: ByteReader): StoredFolder[] {
  let pack = { position: START_HEADER_BYTES, sizes: [] as number[] };
  let folders: StoredFolder[] = [];
  let tag = reader.u8();
  if (tag === TAG.packInfo) [pack, tag] = [readPackInfo(reader), reader.u8()];
  if (tag === TAG.unpackInfo) [folders, tag] = [readFolders(reader, pack), reader.u8()];
  if (tag === TAG.substreams) {
    readSubstreams(reader, folders);
    tag = reader.u8();
  }
  expectTag(tag, TAG.end);
  return folders;
}

/** For folders that start right after the start header, and whose substreams all have a CRC. */
export function writeStreams(out: ByteWriter, folders: FilledFolder[]): void {
  writeFolders(out, 0, folders);
  out.u8(TAG.end).u8(TAG.substreams).u8(TAG.substreamCount);
  for (const { substreams } of folders) writeNumber(out, substreams.length);
  const sized = folders.flatMap(({ substreams }) => substreams.slice(0, -1));
  if (sized.length > 0) out.u8(TAG.size);
  for (const { size } of sized) writeNumber(out, size);
  out.u8(TAG.crc).u8(1);
  for (const { crc } of folders.flatMap(({ substreams }) => substreams)) out.u32(crc as number);
  out.u8(TAG.end).u8(TAG.end);
}
