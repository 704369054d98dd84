import { decodeLegacy } from '../../src/base/code-pages.ts';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError, isDamage } from '../../src/base/errors.ts';
import { failureWarning } from '../../src/base/events.ts';
import type { Input } from '../../src/base/input.ts';
import { checkLimit, KiB, LIMITS } from '../../src/base/limits.ts';
import { collect, type OpenArchive } from '../../src/base/member.ts';
import { nameFromBytes } from '../../src/base/names.ts';
import { breathe, throwIfAborted } from '../../src/base/run.ts';
import type { ReadSettings } from '../adapter.ts';
import { readContent } from './content.ts';
import type { ZipMember } from './deflated-member.ts';
import { readDirectory } from './directory.ts';
import { SIGNATURE } from './headers.ts';
import { type FoundHeader, search, walkLocalHeaders } from './local-walk.ts';
import { entryOf } from './metadata.ts';

const READ_AHEAD = 256 * KiB;

type Headers = Iterable<FoundHeader> | AsyncIterable<FoundHeader>;

export async function openZip(file: Input, settings: ReadSettings): Promise<OpenArchive> {
  if (file.size === undefined) throw new RangeError('a ZIP cannot be read from a pipe');
  const input = readingAhead(file);
  try {
    const { comment, headers } = await readDirectory(file, file.size);
    return {
      comment: comment.length > 0 ? decodeLegacy(comment, settings.encoding) : undefined,
      members: (wanted) => members(input, headers(), wanted, settings),
    };
  } catch (error) {
    if (!isDamage(error)) throw error;
    if ((await search(input, SIGNATURE.local, 0)) === undefined) throw error;
    const warning = failureWarning(error);
    settings.warn({ ...warning, message: `${warning.message}; members are read without their modes and links` });
    return { members: (wanted) => members(input, walkLocalHeaders(input, settings.signal), wanted, settings) };
  }
}

async function* members(
  input: Input,
  headers: Headers,
  wanted: (entry: Entry) => boolean,
  { encoding, signal }: ReadSettings,
): AsyncGenerator<ZipMember> {
  for await (const header of headers) {
    await breathe(signal);
    const entry = entryOf(header, encoding);
    const content = (): AsyncGenerator<Buffer> => readContent(input, header, signal);
    if (header.endless) yield { entry, content, unsized: true, zipCrc: undefined };
    else if (entry.type === 'file') yield { entry, content, zipCrc: header.crc };
    else if (entry.type === 'folder' && !wanted(entry)) yield { entry, content: () => [], zipCrc: header.crc };
    else yield await readAtOnce(entry, header, content(), signal);
  }
}

/** Nobody asks for the content of a link or a folder, so a damaged one becomes a file that cannot be read. */
async function readAtOnce(
  entry: Entry,
  header: FoundHeader,
  content: AsyncIterable<Buffer>,
  signal: AbortSignal,
): Promise<ZipMember> {
  try {
    checkLimit(header.size, LIMITS.nameBytes, "the length of a link's target");
    const bytes = await collect(content);
    if (entry.type === 'symlink') entry.target = nameFromBytes(bytes);
    return { entry, content: () => [], zipCrc: header.crc };
  } catch (error) {
    throwIfAborted(signal);
    if (!(error instanceof CrushError)) throw error;
    const fail = (): never => {
      throw error;
    };
    return { entry: { ...entry, type: 'file' }, content: fail, zipCrc: header.crc };
  }
}

/** Serves the headers and data of many small members from one read. */
function readingAhead(file: Input): Input {
  let start = 0;
  let held: Buffer = Buffer.alloc(0);
  return {
    size: file.size,
    async read(position, length) {
      if (position < start || position + length > start + held.length) {
        held = await file.read(position, Math.max(length, READ_AHEAD));
        start = position;
      }
      return held.subarray(position - start, position - start + length);
    },
  };
}
