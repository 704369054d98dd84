import { crc32 } from '../../src/base/crc32.ts';
import { mapAhead } from '../../src/base/map-ahead.ts';
import type { Chunks, Member } from '../../src/base/member.ts';
import { nameToBytes } from '../../src/base/names.ts';
import type { Output } from '../../src/base/output.ts';
import { breathe } from '../../src/base/run.ts';
import { sum } from '../../src/base/sum.ts';
import { chainFolder, type Folder, START_HEADER_BYTES, startHeader } from '../../src/codecs/seven-zip/envelope.ts';
import { BRANCH_FILTERS, lzma2Coder } from '../../src/codecs/seven-zip/lzma2.ts';
import lzma2PieceTask, { type Lzma2Piece } from '../../src/codecs/streams/lzma2-piece.task.ts';
import { PieceBuffer } from '../../src/codecs/streams/pieces.ts';
import { TUNING } from '../../src/codecs/streams/tuning.ts';
import { ENTRY_TYPES } from '../../src/formats/7z/entry-types.ts';
import type { FileRecord } from '../../src/formats/7z/files.ts';
import { encodeHeader, encodeHeaderPointer } from '../../src/formats/7z/header.ts';
import type { FilledFolder, Substream } from '../../src/formats/7z/streams.ts';
import type { WriteSettings } from '../adapter.ts';

/** Content that one thread compresses. A folder has several pieces only if a file is longer than one. */
interface FolderPiece {
  bytes: Buffer;
  isFirst: boolean;
  /** On the last piece of a folder: its files. */
  substreams?: Substream[];
}

export async function writeSevenZip(
  members: AsyncIterable<Member>,
  output: Output,
  settings: WriteSettings,
): Promise<void> {
  const files: FileRecord[] = [];
  await output.write(Buffer.alloc(START_HEADER_BYTES));
  const folders = await writeContent(cutPieces(members, files, settings), output, settings);
  const header =
    files.length > 0 ? await shrinkHeader(encodeHeader(folders, files), output, settings) : Buffer.alloc(0);
  await output.patch(0, startHeader(output.position - START_HEADER_BYTES, header));
  await output.write(header);
}

function contentOf(member: Member): Chunks {
  const { type, target = '' } = member.entry;
  return type === 'file' ? member.content() : type === 'symlink' ? [nameToBytes(target)] : [];
}

/** Adds each member to `files` as it passes. */
async function* cutPieces(
  members: AsyncIterable<Member>,
  files: FileRecord[],
  { effort, signal }: WriteSettings,
): AsyncGenerator<FolderPiece> {
  const buffer = new PieceBuffer(TUNING.lzma2[effort].piece);
  let substreams: Substream[] = [];
  let isFirst = true;
  for await (const member of members) {
    await breathe(signal);
    if (!ENTRY_TYPES.includes(member.entry.type)) continue;
    if (substreams.length > 0 && member.entry.size > buffer.room) {
      yield { bytes: buffer.take(), isFirst, substreams };
      [substreams, isFirst] = [[], true];
    }
    const substream = { size: 0, crc: 0 };
    for await (const chunk of contentOf(member)) {
      await breathe(signal);
      if (chunk.length > 0) substream.crc = crc32(chunk, substream.crc);
      substream.size += chunk.length;
      for (const bytes of buffer.add(chunk)) {
        yield { bytes, isFirst };
        isFirst = false;
      }
    }
    if (substream.size > 0) substreams.push(substream);
    files.push({ entry: member.entry, hasContent: substream.size > 0 });
  }
  if (substreams.length > 0) yield { bytes: buffer.take(), isFirst, substreams };
}

function folderOf(first: Lzma2Piece, packedSize: number, size: number): Folder {
  const coder = lzma2Coder(first.dictionaryBits);
  return chainFolder(first.isFiltered ? [coder, BRANCH_FILTERS[0]] : [coder], packedSize, size);
}

async function writeContent(
  pieces: AsyncIterable<FolderPiece>,
  output: Output,
  { pool, effort }: WriteSettings,
): Promise<FilledFolder[]> {
  const compressed = mapAhead(pieces, pool.threads + 1, async ({ bytes, isFirst, substreams }) => {
    // A filter runs over a whole folder, and would start afresh in each piece.
    const neverFilter = !(isFirst && substreams);
    return { piece: await pool.run(lzma2PieceTask, { bytes, effort, neverFilter }, { move: true }), substreams };
  });
  const folders: FilledFolder[] = [];
  let open: { first: Lzma2Piece; position: number } | undefined;
  for await (const { piece, substreams } of compressed) {
    open ??= { first: piece, position: output.position };
    await output.write(substreams ? piece.stream : piece.stream.subarray(0, -1));
    if (!substreams) continue;
    const size = sum(substreams, (substream) => substream.size);
    folders.push({ ...folderOf(open.first, output.position - open.position, size), substreams });
    open = undefined;
  }
  return folders;
}

/** Writes the header compressed and returns a pointer to it, or returns it as it is if that is shorter. */
async function shrinkHeader(header: Buffer, output: Output, { pool, effort }: WriteSettings): Promise<Buffer> {
  const piece = await pool.run(lzma2PieceTask, { bytes: header, effort, neverFilter: true });
  const folder = folderOf(piece, piece.stream.length, header.length);
  const pointer = encodeHeaderPointer(output.position - START_HEADER_BYTES, folder, piece.crc);
  if (piece.stream.length + pointer.length >= header.length) return header;
  await output.write(piece.stream);
  return pointer;
}
