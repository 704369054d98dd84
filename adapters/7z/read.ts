import { crc32 } from '../../src/base/crc32.ts';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError, damaged } from '../../src/base/errors.ts';
import type { Input } from '../../src/base/input.ts';
import { LIMITS } from '../../src/base/limits.ts';
import { collect, type Member, type OpenArchive } from '../../src/base/member.ts';
import { nameFromBytes } from '../../src/base/names.ts';
import { type Header, readHeader } from '../../src/formats/7z/header.ts';
import type { StoredFolder, Substream } from '../../src/formats/7z/streams.ts';
import type { ReadSettings } from '../adapter.ts';
import { FolderReader } from './folder-reader.ts';

interface Place extends Substream {
  folder: number;
  offset: number;
}

export async function openSevenZip(input: Input, { signal }: ReadSettings): Promise<OpenArchive> {
  const header = await readHeader(input);
  return { members: () => membersOf(header, new FolderReader(input, header.folders, signal)) };
}

function* placesIn(folders: StoredFolder[]): Generator<Place> {
  for (const [folder, { substreams }] of folders.entries()) {
    let offset = 0;
    for (const substream of substreams) {
      yield { ...substream, folder, offset };
      offset += substream.size;
    }
  }
}

async function* membersOf({ folders, files }: Header, reader: FolderReader): AsyncGenerator<Member> {
  const places = placesIn(folders);
  try {
    for (const { entry, hasContent } of files) {
      const place: Place | undefined = hasContent ? places.next().value : undefined;
      const file: Member = {
        entry: { ...entry, type: entry.type === 'folder' ? 'folder' : 'file', size: place?.size ?? 0 },
        content: () => (place ? checkedContent(reader, place) : []),
      };
      const isLink = entry.type === 'symlink' && place && place.size <= LIMITS.nameBytes;
      yield isLink ? await asSymlink(entry, file) : file;
    }
  } finally {
    await reader.close();
  }
}

async function* checkedContent(reader: FolderReader, { folder, offset, size, crc }: Place): AsyncGenerator<Buffer> {
  let found = 0;
  for await (const chunk of reader.read(folder, offset, size)) {
    found = crc32(chunk, found);
    yield chunk;
  }
  if (crc !== undefined && found !== crc) throw damaged('a file fails its checksum');
}

/** A link whose target cannot be read stays a file, whose content says why. */
async function asSymlink(entry: Entry, file: Member): Promise<Member> {
  try {
    return { entry: { ...entry, target: nameFromBytes(await collect(file.content())) }, content: () => [] };
  } catch (error) {
    if (!(error instanceof CrushError) || error.code === 'ABORTED') throw error;
    return {
      entry: file.entry,
      content() {
        throw error;
      },
    };
  }
}
