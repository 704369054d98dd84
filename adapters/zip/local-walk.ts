import { ByteReader } from '../../src/base/bytes.ts';
import { isDamage } from '../../src/base/errors.ts';
import { type Input, readExactly, readRange } from '../../src/base/input.ts';
import { KiB } from '../../src/base/limits.ts';
import { breathe } from '../../src/base/run.ts';
import { inflateStream } from '../../src/codecs/deflate/inflate.ts';
import {
  type CentralHeader,
  DEFLATED,
  EXTRA,
  FLAG,
  findExtra,
  type Header,
  LOCAL_BYTES,
  localLength,
  parseLocal,
  SIGNATURE,
  signatureBytes,
  UNIX_HOST,
} from './headers.ts';

const SEARCH_BYTES = 64 * KiB;

export interface FoundHeader extends CentralHeader {
  /** Its sizes and checksum were to follow the data, and are lost. */
  endless?: boolean;
}

export async function readLocal(input: Input, offset: number): Promise<{ local: Header; dataStart: number }> {
  const length = localLength(await readExactly(input, offset, LOCAL_BYTES, "in a member's header"));
  return { local: parseLocal(await input.read(offset, length)), dataStart: offset + length };
}

/** The position of the next signature from `position` on. */
export async function search(input: Input, signature: number, position: number): Promise<number | undefined> {
  for (let at = position; ; at += SEARCH_BYTES) {
    const bytes = await input.read(at, SEARCH_BYTES + 3);
    const found = bytes.indexOf(signatureBytes(signature));
    if (found >= 0) return at + found;
    if (bytes.length <= SEARCH_BYTES) return undefined;
  }
}

/** The members of a ZIP whose directory is lost, by their local headers, which record neither modes nor links. */
export async function* walkLocalHeaders(input: Input, signal: AbortSignal): AsyncGenerator<FoundHeader> {
  for (let position = 0; ; ) {
    await breathe(signal);
    const offset = await search(input, SIGNATURE.local, position);
    if (offset === undefined) return;
    position = offset + 4;
    const found = await readLocal(input, offset).catch((error: unknown) => {
      if (!isDamage(error)) throw error;
    });
    if (!found || found.local.name.includes(0)) continue;
    const { local, dataStart } = found;
    const host = findExtra(local.extra, EXTRA.time) ? UNIX_HOST : 0;
    const header: FoundHeader = { ...local, host, attributes: 0, offset };
    if (local.flags & FLAG.descriptor) Object.assign(header, await measure(input, local, dataStart, signal));
    yield header;
    position = dataStart + header.packedSize;
  }
}

type Measures = Pick<FoundHeader, 'packedSize' | 'endless'> & Partial<Pick<Header, 'crc' | 'size'>>;

/** Finds the data descriptor of a member that was written to a pipe. */
async function measure(input: Input, local: Header, dataStart: number, signal: AbortSignal): Promise<Measures> {
  if (local.method === DEFLATED && !(local.flags & FLAG.encrypted)) {
    const inflation = inflateStream(readRange(input, dataStart));
    try {
      for await (const _ of inflation) await breathe(signal);
    } catch (error) {
      if (!isDamage(error)) throw error;
    }
    const described = await readDescriptor(input, local, dataStart, inflation.used);
    if (described) return described;
  }
  for (let at = await search(input, SIGNATURE.descriptor, dataStart); at !== undefined; ) {
    await breathe(signal);
    const described = await readDescriptor(input, local, dataStart, at - dataStart);
    if (described) return described;
    at = await search(input, SIGNATURE.descriptor, at + 4);
  }
  return { packedSize: (input.size as number) - dataStart, endless: true };
}

async function readDescriptor(
  input: Input,
  local: Header,
  dataStart: number,
  packedSize: number,
): Promise<Measures | undefined> {
  const bytes = await input.read(dataStart + packedSize, 24);
  try {
    const reader = new ByteReader(bytes, 'a data descriptor');
    const first = reader.u32();
    // PKZIP 2 wrote no signature.
    const crc = first === SIGNATURE.descriptor ? reader.u32() : first;
    const number = (): number => (local.wide ? reader.u64() : reader.u32());
    return number() === packedSize ? { crc, packedSize, size: number() } : undefined;
  } catch {
    return undefined;
  }
}
