import { decodeLegacy } from '../../src/base/code-pages.ts';
import type { Input } from '../../src/base/input.ts';
import { breathe } from '../../src/base/run.ts';
import { crc16 } from '../../src/codecs/lzh/crc16.ts';
import type { Method } from '../../src/codecs/lzh/decode.ts';
import { DIALECTS } from '../../src/codecs/lzh/dialects.ts';
import { Lzw } from '../../src/codecs/lzh/lzw.ts';
import { StaticHuffman } from '../../src/codecs/lzh/static-huffman.ts';
import type { Engine, ReadSettings } from '../adapter.ts';
import { readMember, unsupported } from '../lzh-family/read-member.ts';
import { type Container, writeMembers } from '../lzh-family/write-members.ts';
import { OWN_COMMENT, type PartlyReadMember } from '../partly-read.ts';
import { type DirectoryEntry, readArchiveHeader, readDirectory } from './read-directory.ts';
import { fitsEntry, writeArchiveHeader, writeEntry, writeLastEntry } from './write-header.ts';

export const builtin: Engine = {
  async write(members, output, settings) {
    const container: Container = {
      dialect: 'zoo',
      checksum: crc16,
      holds: fitsEntry,
      header: (entry, packing, position) => writeEntry(entry, packing, position, settings.reproducible),
    };
    await output.write(writeArchiveHeader(settings.comment));
    await writeMembers(members, container, output, settings);
    await output.write(writeLastEntry());
  },

  async open(input, settings) {
    const { first, comment } = await readArchiveHeader(input);
    return {
      comment: decodeLegacy(comment, settings.encoding) || undefined,
      members: () => readMembers(input, first, settings),
    };
  },
};

async function* readMembers(input: Input, first: number, settings: ReadSettings): AsyncGenerator<PartlyReadMember> {
  let newest: Map<string, number> | undefined;
  let passedOver: string | undefined;
  for await (const found of readDirectory(input, first, settings.encoding)) {
    await breathe(settings.signal);
    if (found.generation !== undefined) {
      newest ??= await newestGenerations(input, first, settings);
      if (found.generation < (newest.get(found.entry.path) ?? 0)) {
        passedOver = 'older generations of files beside it';
        continue;
      }
    }
    yield {
      entry: found.entry,
      unread: found.commented ? OWN_COMMENT : passedOver,
      async *content() {
        yield* readMember(input, found, methodOf(found), crc16, settings.signal);
      },
    };
  }
}

async function newestGenerations(input: Input, first: number, settings: ReadSettings): Promise<Map<string, number>> {
  const newest = new Map<string, number>();
  try {
    for await (const { entry, generation = 0 } of readDirectory(input, first, settings.encoding)) {
      await breathe(settings.signal);
      newest.set(entry.path, Math.max(generation, newest.get(entry.path) ?? 0));
    }
  } catch {
    // The caller meets the same failure, after it has given the members that come before.
  }
  return newest;
}

function methodOf({ method, entry }: DirectoryEntry): Method | 'stored' {
  if (method === 0) return 'stored';
  if (method === 1) return new Lzw();
  if (method === 2) return new StaticHuffman(DIALECTS.zoo);
  throw unsupported(entry.path, `uses method ${method}`, 'zoo');
}
