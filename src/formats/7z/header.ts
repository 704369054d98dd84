import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';
import { CrushError, damaged, truncated } from '../../base/errors.ts';
import { type Input, readExactly } from '../../base/input.ts';
import { checkLimit, MiB } from '../../base/limits.ts';
import { sum } from '../../base/sum.ts';
import {
  type Folder,
  packedSizeOf,
  readNumber,
  SIGNATURE,
  START_HEADER_BYTES,
  TAG,
  writeFolders,
} from '../../codecs/seven-zip/envelope.ts';
import { decodeFolders } from '../../codecs/seven-zip/raw.ts';
import { expectTag } from './fields.ts';
import { type FileRecord, readFiles, writeFiles } from './files.ts';
import { type FilledFolder, readStreams, type StoredFolder, writeStreams } from './streams.ts';

export interface Header {
  /** Their substreams are the content of the files that have any, in order. */
  folders: StoredFolder[];
  files: FileRecord[];
}

const MOST_HEADER_BYTES = 512 * MiB;
const IN_HEADER = 'in its 7z header';

export function encodeHeader(folders: FilledFolder[], files: FileRecord[]): Buffer {
  const out = new ByteWriter().u8(TAG.header);
  if (folders.length > 0) writeStreams(out.u8(TAG.mainStreams), folders);
  writeFiles(out.u8(TAG.files), files);
  return out.u8(TAG.end).finish();
}

/** Stands in for a header that is compressed as `folder`, whose stream lies `position` bytes after the start header. */
export function encodeHeaderPointer(position: number, folder: Folder, crc: number): Buffer {
  const out = new ByteWriter().u8(TAG.encodedHeader);
  writeFolders(out, position, [folder]);
  return out.u8(TAG.crc).u8(1).u32(crc).u8(TAG.end).u8(TAG.end).finish();
}

export async function readHeader(input: Input): Promise<Header> {
  const stored = await readStoredHeader(input);
  if (stored.length === 0) return { folders: [], files: [] };
  const bytes = stored[0] === TAG.encodedHeader ? await expandHeader(input, stored.subarray(1)) : stored;
  const reader = new ByteReader(bytes, 'a 7z header');
  expectTag(reader.u8(), TAG.header);
  const header: Header = { folders: [], files: [] };
  let tag = reader.u8();
  if (tag === TAG.archiveProperties) {
    while (readNumber(reader) !== TAG.end) reader.bytes(readNumber(reader));
    tag = reader.u8();
  }
  if (tag === TAG.mainStreams) [header.folders, tag] = [readStreams(reader), reader.u8()];
  const withContent = sum(header.folders, (folder) => folder.substreams.length);
  if (tag === TAG.files) [header.files, tag] = [readFiles(reader, withContent), reader.u8()];
  expectTag(tag, TAG.end);
  return header;
}

async function readStoredHeader(input: Input): Promise<Buffer> {
  const start = new ByteReader(await readExactly(input, 0, START_HEADER_BYTES, IN_HEADER), 'a 7z header');
  if (!start.bytes(SIGNATURE.length).equals(SIGNATURE)) throw damaged('it is no 7z archive');
  const major = start.bytes(2)[0];
  if (major !== 0) throw new CrushError('UNSUPPORTED', `the archive is of 7z version ${major}`, { hint: 'use 7-Zip' });
  const pointerCrc = start.u32();
  const pointer = start.bytes(start.remaining);
  if (pointer.every((byte) => byte === 0) && pointerCrc === 0) throw truncated('where its writer stopped');
  if (crc32(pointer) !== pointerCrc) throw damaged('its 7z start header fails its checksum');
  const fields = new ByteReader(pointer, 'a 7z header');
  const bytes = await readPart(input, START_HEADER_BYTES + fields.u64(), fields.u64());
  if (bytes.length > 0 && crc32(bytes) !== fields.u32()) throw damaged('its 7z header fails its checksum');
  return bytes;
}

function readPart(input: Input, position: number, length: number): Promise<Buffer> {
  if (position + length > (input.size ?? Number.POSITIVE_INFINITY)) throw truncated('before the end of its 7z header');
  checkLimit(length, MOST_HEADER_BYTES, "a 7z header's size");
  return readExactly(input, position, length, IN_HEADER);
}

async function expandHeader(input: Input, pointer: Buffer): Promise<Buffer> {
  const [folder] = readStreams(new ByteReader(pointer, 'a 7z header'));
  if (!folder) throw damaged('its 7z header is missing');
  if (folder.isEncrypted) {
    throw new CrushError('ENCRYPTED', 'the archive is encrypted, names included', { hint: 'open it with 7-Zip' });
  }
  checkLimit(folder.size, MOST_HEADER_BYTES, "a 7z header's size");
  const bytes = await decodeFolders(await readPart(input, folder.position, packedSizeOf([folder])), [folder]);
  const crc = folder.substreams[0]?.crc;
  if (crc !== undefined && crc32(bytes) !== crc) throw damaged('its 7z header fails its checksum');
  return bytes;
}
