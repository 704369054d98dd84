import { inflateRawSync } from 'node:zlib';
import { crc32 } from '../../src/base/crc32.ts';
import { CrushError, damaged, truncated } from '../../src/base/errors.ts';
import { type Input, readRange } from '../../src/base/input.ts';
import { MiB } from '../../src/base/limits.ts';
import { breathe } from '../../src/base/run.ts';
import { inflateStream } from '../../src/codecs/deflate/inflate.ts';
import { DEFLATED, FLAG, type Header, STORED } from './headers.ts';
import { type FoundHeader, readLocal } from './local-walk.ts';

/** Up to this size a member is inflated in one call, which costs far less than a stream. */
const WHOLE_BYTES = 2 * MiB;

const METHOD_NAMES: Record<number, string> = {
  1: 'Shrink',
  6: 'Implode',
  9: 'Deflate64',
  12: 'bzip2',
  14: 'LZMA',
  93: 'zstd',
  95: 'xz',
  98: 'PPMd',
};

export async function* readContent(input: Input, header: FoundHeader, signal: AbortSignal): AsyncGenerator<Buffer> {
  const { local, dataStart } = await readLocal(input, header.offset);
  if (!agree(local, header)) throw damaged("a member's header disagrees with the directory");
  checkReadable(header);
  if (!header.endless && Math.max(header.size, header.packedSize) <= WHOLE_BYTES) {
    const whole = decodeWhole(await input.read(dataStart, header.packedSize), header);
    if (whole) return yield* whole.length > 0 ? [whole] : [];
  }
  // A small member that is damaged comes here too, to give what it can and to name the fault.
  const packed = readRange(input, dataStart, header.packedSize);
  const limit = header.endless ? Number.POSITIVE_INFINITY : header.size;
  if (header.method === STORED && header.packedSize > limit) throw damaged('a member is longer than declared');
  let crc = 0;
  let size = 0;
  for await (const chunk of header.method === STORED ? packed : inflateStream(packed, limit)) {
    await breathe(signal);
    crc = crc32(chunk, crc);
    size += chunk.length;
    yield chunk;
  }
  if (header.endless) throw truncated("before a member's checksum");
  if (size !== header.size || crc !== header.crc) throw damaged("a member's checksum does not match");
}

function agree(local: Header, central: Header): boolean {
  if (local.method !== central.method || (local.flags ^ central.flags) & FLAG.encrypted) return false;
  if (!local.name.equals(central.name)) return false;
  if (local.flags & FLAG.descriptor) return true;
  return local.crc === central.crc && local.size === central.size && local.packedSize === central.packedSize;
}

function checkReadable({ flags, method }: Header): void {
  if (flags & FLAG.encrypted) {
    throw new CrushError('ENCRYPTED', 'it is encrypted', { hint: 'extract it with unzip or 7-Zip and its password' });
  }
  if (method === STORED || method === DEFLATED) return;
  const name = METHOD_NAMES[method] ?? `ZIP method ${method}`;
  throw new CrushError('UNSUPPORTED', `it is compressed with ${name}, which crush does not read in a ZIP`, {
    hint: 'extract it with 7-Zip',
  });
}

/** Undefined if anything is wrong with it. */
function decodeWhole(packed: Buffer, { method, size, crc }: Header): Buffer | undefined {
  try {
    const bounds = { chunkSize: size + 64, maxOutputLength: size + 1 };
    const bytes = method === STORED ? packed : inflateRawSync(packed, bounds);
    return bytes.length === size && crc32(bytes) === crc ? bytes : undefined;
  } catch {
    return undefined;
  }
}
