import type { DeflatedMember } from '../../../adapters/zip/deflated-member.ts';
import { type Directory, readDirectory } from '../../../adapters/zip/directory.ts';
import { type CentralHeader, DEFLATED } from '../../../adapters/zip/headers.ts';
import { readLocal } from '../../../adapters/zip/local-walk.ts';
import { entryOf } from '../../../adapters/zip/metadata.ts';
import type { Entry } from '../../base/entry.ts';
import { readRange } from '../../base/input.ts';
import { joinFiles } from '../../unpack/open/volumes/join.ts';
import { cannotRewrite, type OldArchive } from './old-archive.ts';

/** A plain ZIP whose deflate data can be copied. */
export interface OldZip {
  has(path: string): boolean;
  memberOf(entry: Entry): DeflatedMember;
  close(): void;
}

export async function openOldZip(old: OldArchive, encoding: string | undefined): Promise<OldZip> {
  const input = joinFiles(old.files);
  const headers = new Map<string, CentralHeader>();
  try {
    const directory = await readDirectory(input, input.size);
    refuseSurroundings(directory);
    for (const header of directory.headers()) {
      const { path } = entryOf(header, encoding);
      if (header.commented) {
        throw cannotRewrite(`"${path}" has a comment of its own, which would be lost`);
      }
      if (header.method === DEFLATED && header.size > 0) headers.set(path, header);
    }
  } catch (error) {
    input.close();
    throw error;
  }
  async function* dataOf({ offset, packedSize }: CentralHeader): AsyncGenerator<Buffer> {
    yield* readRange(input, (await readLocal(input, offset)).dataStart, packedSize);
  }
  return {
    has: (path) => headers.has(path),
    memberOf(entry) {
      const header = headers.get(entry.path) as CentralHeader;
      const { crc, size, packedSize } = header;
      const deflated = { chunks: dataOf(header), totals: () => ({ crc, size }), sizeBound: Math.max(size, packedSize) };
      return { entry, content: () => [], deflated };
    },
    close: input.close,
  };
}

/** PKZIP may put four bytes first; bsdtar pads with zeros, and XMODEM with ^Z. */
function refuseSurroundings({ headers, trailer }: Directory): void {
  let start: number | undefined;
  for (const { offset } of headers()) start = Math.min(start ?? offset, offset);
  if ((start ?? 0) > 4 || trailer.some((byte) => byte !== 0 && byte !== 0x1a)) {
    throw cannotRewrite('the file holds other data before or after the ZIP, which would be lost');
  }
}
