import { type ByteReader, ByteWriter } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';
import { damaged } from '../../base/errors.ts';
import { sum } from '../../base/sum.ts';

// 7-Zip's codecs are reached only through archives. This is as much of the 7z format as it takes to put a raw stream
// into one, and to get it out again.

export const SIGNATURE = Buffer.from('377abcaf271c', 'hex');
export const START_HEADER_BYTES = 32;

export const TAG = {
  end: 0,
  header: 1,
  archiveProperties: 2,
  mainStreams: 4,
  files: 5,
  packInfo: 6,
  unpackInfo: 7,
  substreams: 8,
  size: 9,
  crc: 10,
  folder: 11,
  unpackSize: 12,
  substreamCount: 13,
  emptyStream: 14,
  emptyFile: 15,
  anti: 16,
  name: 17,
  mtime: 20,
  attributes: 21,
  encodedHeader: 23,
} as const;

/** 7z's word for a run of content that is decoded as one, by a chain of coders. */
export interface Folder {
  /** The coders and how they connect, as a 7z header spells them. */
  coders: Uint8Array;
  packSizes: number[];
  /** Of each coder's output. */
  unpackSizes: number[];
  /** Of the output that no other coder takes. */
  size: number;
}

export interface Coder {
  /** The method's number, in hexadecimal. */
  id: string;
  properties?: Buffer;
}

/** The first byte has a leading 1 for each byte that follows, lowest first; its other bits are the highest. */
export function writeNumber(out: ByteWriter, value: number): void {
  let extra = 0;
  while (value >= 2 ** (7 * extra + 7)) extra++;
  out.u8((0xff00 >> extra) | Math.floor(value / 256 ** extra));
  for (let at = 0; at < extra; at++) out.u8(Math.floor(value / 256 ** at) % 256);
}

export function readNumber(reader: ByteReader): number {
  const first = reader.u8();
  let value = 0;
  let extra = 0;
  for (; first & (0x80 >> extra); extra++) value += reader.u8() * 256 ** extra;
  value += (first & (0x7f >> extra)) * 256 ** extra;
  if (value > Number.MAX_SAFE_INTEGER) throw damaged('a 7z header holds an impossible number');
  return value;
}

export function writeCoder(out: ByteWriter, { id, properties }: Coder): void {
  out.u8(id.length / 2 + (properties ? 0x20 : 0)).bytes(Buffer.from(id, 'hex'));
  if (properties) out.u8(properties.length).bytes(properties);
}

/** A folder whose coders, in the order of decoding, each feed the next; all but the first keep the length. */
export function chainFolder(chain: Coder[], packedSize: number, size: number): Folder {
  const out = new ByteWriter().u8(chain.length);
  for (const coder of chain) writeCoder(out, coder);
  for (let at = 1; at < chain.length; at++) out.u8(at).u8(at - 1);
  return { coders: out.finish(), packSizes: [packedSize], unpackSizes: chain.map(() => size), size };
}

/** Where the folders lie, counted from the end of the start header, and how they are coded. The caller adds `end`. */
export function writeFolders(out: ByteWriter, position: number, folders: Folder[]): void {
  const numbers = (...values: number[]): void => {
    for (const value of values) writeNumber(out, value);
  };
  const packSizes = folders.flatMap((folder) => folder.packSizes);
  numbers(TAG.packInfo, position, packSizes.length, TAG.size);
  for (const size of packSizes) numbers(size);
  numbers(TAG.end, TAG.unpackInfo, TAG.folder, folders.length, 0);
  for (const folder of folders) out.bytes(folder.coders);
  numbers(TAG.unpackSize);
  for (const folder of folders) numbers(...folder.unpackSizes);
}

/** The first bytes of an archive whose `header` follows `packedSize` bytes of streams. */
export function startHeader(packedSize: number, header: Buffer): Buffer {
  const pointer = new ByteWriter().u64(packedSize).u64(header.length).u32(crc32(header)).finish();
  return new ByteWriter().bytes(SIGNATURE).u8(0).u8(4).u32(crc32(pointer)).bytes(pointer).finish();
}

export function packedSizeOf(folders: Folder[]): number {
  return sum(folders, ({ packSizes }) => sum(packSizes, (size) => size));
}

/** What to put before and after the streams of folders to make them an archive with a nameless file for each. */
export function envelope(folders: Folder[]): { before: Buffer; after: Buffer } {
  const header = new ByteWriter().u8(TAG.header).u8(TAG.mainStreams);
  writeFolders(header, 0, folders);
  writeNumber(header.u8(TAG.end).u8(TAG.end).u8(TAG.files), folders.length);
  const after = header.u8(TAG.end).u8(TAG.end).finish();
  return { before: startHeader(packedSizeOf(folders), after), after };
}

/** The streams of an archive whose header is not compressed. */
export function openEnvelope(archive: Buffer): Buffer {
  return archive.subarray(START_HEADER_BYTES, START_HEADER_BYTES + Number(archive.readBigUInt64LE(12)));
}
