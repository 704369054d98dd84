import { CrushError, damaged, truncated } from '../../src/base/errors.ts';
import type { Input } from '../../src/base/input.ts';
import { breathe } from '../../src/base/run.ts';
import { AdaptiveHuffman } from '../../src/codecs/lzh/adaptive-huffman.ts';
import { crc16 } from '../../src/codecs/lzh/crc16.ts';
import type { Method } from '../../src/codecs/lzh/decode.ts';
import { DIALECTS } from '../../src/codecs/lzh/dialects.ts';
import { StaticHuffman } from '../../src/codecs/lzh/static-huffman.ts';
import type { Engine, ReadSettings } from '../adapter.ts';
import { endOfMember, readMember, unsupported } from '../lzh-family/read-member.ts';
import { type Container, writeMembers } from '../lzh-family/write-members.ts';
import { OWN_COMMENT, type PartlyReadMember } from '../partly-read.ts';
import { entryOf, hasComment } from './entry.ts';
import { type Header, readHeader } from './read-header.ts';
import { beginsHeader, HEADER_START } from './signature.ts';
import { fitsHeader, writeHeader } from './write-header.ts';

const METHODS: Record<string, () => Method | 'stored'> = {
  '-lh0-': () => 'stored',
  '-lz4-': () => 'stored',
  '-pm0-': () => 'stored',
  '-lh1-': () => new AdaptiveHuffman(),
  '-lh4-': () => new StaticHuffman(DIALECTS.lh4),
  '-lh5-': () => new StaticHuffman(DIALECTS.lh5),
  '-lh6-': () => new StaticHuffman(DIALECTS.lh6),
  '-lh7-': () => new StaticHuffman(DIALECTS.lh7),
};

const CONTAINER: Container = { dialect: 'lh5', checksum: crc16, holds: fitsHeader, header: writeHeader };

export const builtin: Engine = {
  async write(members, output, settings) {
    await writeMembers(members, CONTAINER, output, settings);
    await output.write(Buffer.of(0));
  },

  async open(input, settings) {
    const start = await input.read(0, HEADER_START);
    if (!beginsHeader(start) && !start.equals(Buffer.of(0))) {
      throw new CrushError('NOT_AN_ARCHIVE', 'this is not an LHA archive', { hint: 'check the name' });
    }
    return { members: () => readMembers(input, settings) };
  },
};

async function* readMembers(input: Input, { encoding, signal }: ReadSettings): AsyncGenerator<PartlyReadMember> {
  let previous: Header | undefined;
  for (let position = 0; ; position = await endOfMember(input, previous)) {
    await breathe(signal);
    const start = await input.read(position, HEADER_START);
    if (!beginsHeader(start)) return checkEnd(start, previous);
    const header = await readHeader(input, position, start);
    const entry = entryOf(header, encoding);
    yield {
      entry,
      unread: hasComment(header) ? OWN_COMMENT : undefined,
      async *content() {
        if (entry.type === 'file') yield* readMember(input, header, methodOf(header, entry.path), crc16, signal);
      },
    };
    previous = header;
  }
}

/** Some old programs leave out the end mark. Those for Unix never do, so there its absence shows a cut. */
function checkEnd(rest: Buffer, last: Header | undefined): void {
  if (rest[0] === 0 || (rest.length === 0 && last?.host !== 'U')) return;
  if (rest.length < HEADER_START) throw truncated('before its end mark');
  throw damaged("a member's header is not where it should be");
}

function methodOf({ method, level, host }: Header, path: string): Method | 'stored' {
  if (method === '-lh7-' && level === 1 && host === ' ') throw unsupported(path, 'was packed by LHARK', 'lhasa');
  const create = METHODS[method];
  if (!create) throw unsupported(path, `uses the method ${method}`, 'lhasa');
  return create();
}
