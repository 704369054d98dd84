import { decodeLegacy } from '../../src/base/code-pages.ts';
import { crc32 } from '../../src/base/crc32.ts';
import { CrushError } from '../../src/base/errors.ts';
import type { Input } from '../../src/base/input.ts';
import { KiB } from '../../src/base/limits.ts';
import { breathe } from '../../src/base/run.ts';
import type { Method } from '../../src/codecs/lzh/decode.ts';
import { DIALECTS } from '../../src/codecs/lzh/dialects.ts';
import { fixedCodes } from '../../src/codecs/lzh/fixed-codes.ts';
import { StaticHuffman } from '../../src/codecs/lzh/static-huffman.ts';
import type { Engine, ReadSettings } from '../adapter.ts';
import { endOfMember, readMember, unsupported } from '../lzh-family/read-member.ts';
import { type Container, writeMembers } from '../lzh-family/write-members.ts';
import { OWN_COMMENT, type PartlyReadMember } from '../partly-read.ts';
import { entryOf, FLAG, type Header, KIND, readHeader } from './read-header.ts';
import { findMainHeader } from './signature.ts';
import { END_MARK, fitsHeader, writeHeader, writeMainHeader } from './write-header.ts';

const CONTAINER: Container = { dialect: 'arj', checksum: crc32, holds: fitsHeader, header: writeHeader };

export const builtin: Engine = {
  async write(members, output, settings) {
    await output.write(writeMainHeader(settings.comment, settings.reproducible ? 0 : Math.floor(Date.now() / 1000)));
    await writeMembers(members, CONTAINER, output, settings);
    await output.write(END_MARK);
  },

  async open(input, settings) {
    const position = findMainHeader(await input.read(0, 64 * KiB));
    const main = position === undefined ? undefined : await readHeader(input, position);
    if (!main) throw new CrushError('NOT_AN_ARCHIVE', 'this is not an ARJ archive', { hint: 'check the name' });
    return {
      comment: decodeLegacy(main.comment, settings.encoding) || undefined,
      members: () => readMembers(input, main.position, settings),
    };
  },
};

async function* readMembers(
  input: Input,
  first: number,
  { encoding, signal }: ReadSettings,
): AsyncGenerator<PartlyReadMember> {
  for (let position = first; ; ) {
    await breathe(signal);
    const header = await readHeader(input, position);
    if (!header) return;
    if (header.kind !== KIND.label && header.kind !== KIND.chapter) {
      const entry = entryOf(header, encoding);
      yield {
        entry,
        unread: header.comment.length > 0 ? OWN_COMMENT : undefined,
        async *content() {
          if (entry.type === 'file') yield* readMember(input, header, methodOf(header, entry.path), crc32, signal);
        },
      };
    }
    position = await endOfMember(input, header);
  }
}

function methodOf({ method, flags, kind }: Header, path: string): Method | 'stored' {
  if (flags & FLAG.encrypted) {
    throw new CrushError('ENCRYPTED', `"${path}" is encrypted`, { hint: 'extract it with arj x -gPASSWORD', path });
  }
  if (flags & (FLAG.continues | FLAG.continued)) throw unsupported(path, 'is split between volumes', 'arj');
  if (kind === KIND.special) throw unsupported(path, 'is a kind of special file', 'arj');
  if (method === 0) return 'stored';
  if (method <= 3) return new StaticHuffman(DIALECTS.arj);
  if (method === 4) return fixedCodes;
  throw unsupported(path, `uses method ${method}`, 'arj');
}
