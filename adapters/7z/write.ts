import { crc32 } from '../../src/base/crc32.ts';
import { mapAhead } from '../../src/base/map-ahead.ts';
import type { Chunks, Member } from '../../src/base/member.ts';
import { nameToBytes } from '../../src/base/names.ts';
import type { Output } from '../../src/base/output.ts';
import { breathe } from '../../src/base/run.ts';
import { type Folder, packedSizeOf, START_HEADER_BYTES, startHeader } from '../../src/codecs/seven-zip/envelope.ts';
import { PieceBuffer } from '../../src/codecs/streams/pieces.ts';
import { TUNING } from '../../src/codecs/streams/tuning.ts';
import { ENTRY_TYPES } from '../../src/formats/7z/entry-types.ts';
import type { FileRecord } from '../../src/formats/7z/files.ts';
import { encodeHeader, encodeHeaderPointer } from '../../src/formats/7z/header.ts';
import type { FilledFolder, Substream } from '../../src/formats/7z/streams.ts';
import type { WriteSettings } from '../adapter.ts';
import folderTask from './7z-folder.task.ts';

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

async function writeContent(
  pieces: AsyncIterable<FolderPiece>,
  output: Output,
  { pool, effort }: WriteSettings,
): Promise<FilledFolder[]> {
  const compressed = mapAhead(pieces, pool.threads + 1, async ({ bytes, isFirst, substreams }) => {
    // A filter runs over a whole folder, and would start afresh in each piece.
    const mayFilter = isFirst && substreams !== undefined;
    return { ...(await pool.run(folderTask, { bytes, effort, mayFilter }, { move: true })), substreams };
  });
  const folders: FilledFolder[] = [];
  let open: Folder | undefined;
  for await (const { folder, bytes, substreams } of compressed) {
    open = open ? joinFolders(open, folder) : folder;
    await output.write(substreams ? bytes : bytes.subarray(0, -1));
    if (!substreams) continue;
    folders.push({ ...open, substreams });
    open = undefined;
  }
  return folders;
}

/** Two LZMA2 streams make one once the first has lost the zero that ends it. Its dictionary is the larger. */
function joinFolders(first: Folder, second: Folder): Folder {
  const size = first.size + second.size;
  return { coders: first.coders, packSizes: [packedSizeOf([first, second]) - 1], unpackSizes: [size], size };
}

/** Writes the header compressed and returns a pointer to it, or returns it as it is if that is shorter. */
async function shrinkHeader(header: Buffer, output: Output, { pool, effort }: WriteSettings): Promise<Buffer> {
  const { folder, bytes } = await pool.run(folderTask, { bytes: header, effort, mayFilter: false });
  const pointer = encodeHeaderPointer(output.position - START_HEADER_BYTES, folder, crc32(header));
  if (bytes.length + pointer.length >= header.length) return header;
  await output.write(bytes);
  return pointer;
}
