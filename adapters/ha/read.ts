import { crc32 } from '../../src/base/crc32.ts';
import type { Entry } from '../../src/base/entry.ts';
import { damaged, truncated } from '../../src/base/errors.ts';
import { type Input, readExactly, readRange } from '../../src/base/input.ts';
import { checkLimit, LIMITS } from '../../src/base/limits.ts';
import { mapAhead } from '../../src/base/map-ahead.ts';
import type { Chunks, Member, OpenArchive } from '../../src/base/member.ts';
import { breathe } from '../../src/base/run.ts';
import { asBuffer, ownBytes } from '../../src/base/task.ts';
import { decodeHa } from '../../src/codecs/ha/decode.ts';
import type { ReadSettings } from '../adapter.ts';
import { inBatches } from '../in-batches.ts';
import unpackTask, { type PackedFile } from './ha-unpack.task.ts';
import {
  DELETED,
  decodeHeader,
  FIRST_ENTRY,
  type Header,
  isKind,
  KINDS,
  looksLikeEntry,
  methodOf,
  SIGNATURE,
} from './header.ts';
import { entryOf } from './metadata.ts';
import { BATCH_BYTES, SHORT_BYTES } from './work-sizes.ts';

interface Stored {
  entry: Entry;
  header: Header;
  dataAt: number;
  /** Its content, if the pool has decoded it. */
  decoded?: Uint8Array | undefined;
}

const USUAL_HEADER = 512;

export async function openHa(input: Input, settings: ReadSettings): Promise<OpenArchive> {
  const start = await readExactly(input, 0, FIRST_ENTRY, 'in its header');
  if (start.toString('latin1', 0, 2) !== SIGNATURE) throw damaged('it does not begin with "HA"');
  return {
    async *members(wanted): AsyncGenerator<Member> {
      // Held back, so that the members that were being worked on ahead of it still come out.
      let failure: unknown;
      async function* untilFailure(): AsyncGenerator<Stored> {
        try {
          yield* storedEntries(input, start.readUInt16LE(2), settings);
        } catch (error) {
          failure = error;
        }
      }
      const batches = inBatches(untilFailure(), BATCH_BYTES, ({ header }) => header.size + header.packedSize);
      const decode = (batch: Stored[]): Promise<Stored[]> => decodeAhead(input, batch, wanted, settings);
      for await (const batch of mapAhead(batches, 2 * settings.pool.threads, decode)) {
        for (const stored of batch) yield { entry: stored.entry, content: () => content(input, stored, settings) };
      }
      if (failure) throw failure;
    },
  };
}

async function* storedEntries(input: Input, count: number, settings: ReadSettings): AsyncGenerator<Stored> {
  let position = FIRST_ENTRY;
  for (let left = count; left > 0; ) {
    await breathe(settings.signal);
    const header = await readHeader(input, position);
    const dataAt = position + header.length;
    position = dataAt + header.packedSize;
    if (header.kind === DELETED) continue;
    left--;
    const entry = entryOf(header, await specialData(input, header, dataAt), settings.encoding);
    if (entry) yield { entry, header, dataAt };
    else
      settings.warn({ level: 'warning', code: 'file-ignored', message: `skipped the special file "${header.name}"` });
  }
  if (position > (input.size ?? position)) throw truncated('in its last member');
  const rest = await input.read(position, USUAL_HEADER);
  if (rest[0] !== DELETED && looksLikeEntry(rest)) {
    const message = 'the archive has more entries than its header counts; like HA, uncrush ignores them';
    settings.warn({ level: 'warning', code: 'trailing-data', message });
  }
}

async function readHeader(input: Input, position: number): Promise<Header & { length: number }> {
  for (const length of [USUAL_HEADER, LIMITS.nameBytes + USUAL_HEADER]) {
    const bytes = await input.read(position, length);
    if (bytes.length > 0 && !isKind(bytes[0]!)) throw damaged('an entry is of no known type');
    const header = decodeHeader(bytes);
    if (header?.name.length === 0) throw damaged('an entry has no name');
    if (header) return header;
    if (bytes.length < length) throw truncated("in a member's header");
  }
  throw damaged("a member's name has no end");
}

async function specialData(input: Input, { kind, packedSize }: Header, dataAt: number): Promise<Buffer> {
  if (kind !== KINDS.special) return Buffer.alloc(0);
  checkLimit(packedSize, LIMITS.nameBytes, 'the length of a link');
  return readExactly(input, dataAt, packedSize, 'in a link');
}

async function decodeAhead(
  input: Input,
  batch: Stored[],
  wanted: (entry: Entry) => boolean,
  settings: ReadSettings,
): Promise<Stored[]> {
  const chosen: Stored[] = [];
  const files: PackedFile[] = [];
  for (const stored of batch) {
    const { kind, size, packedSize } = stored.header;
    const method = methodOf(kind);
    if (!method || size === 0 || Math.max(size, packedSize) > SHORT_BYTES || !wanted(stored.entry)) continue;
    chosen.push(stored);
    files.push({ packed: ownBytes(await input.read(stored.dataAt, packedSize)), method, size });
  }
  const decoded = files.length > 0 ? await settings.pool.run(unpackTask, files) : [];
  for (const [index, stored] of chosen.entries()) stored.decoded = decoded[index];
  return batch;
}

async function* content(input: Input, stored: Stored, { signal }: ReadSettings): AsyncGenerator<Buffer> {
  if (stored.entry.type !== 'file') return;
  let crc = 0;
  for await (const chunk of unchecked(input, stored)) {
    await breathe(signal);
    crc = crc32(chunk, crc);
    yield chunk;
  }
  if (crc !== stored.header.crc) throw damaged(`"${stored.entry.path}" has a wrong checksum`);
}

/** What the pool could not decode is tried again here, which gives the reason. */
function unchecked(input: Input, { header, dataAt, decoded }: Stored): Chunks {
  if (decoded) return [asBuffer(decoded)];
  if (header.size === 0) return [];
  const method = methodOf(header.kind);
  const packed = readRange(input, dataAt, header.packedSize);
  if (method) return decodeHa(packed, method, header.size);
  if (header.packedSize !== header.size) throw damaged('a stored member has two sizes');
  return packed;
}
