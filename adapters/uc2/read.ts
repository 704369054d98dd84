import { crc32 } from '../../src/base/crc32.ts';
import { CrushError, damaged, truncated } from '../../src/base/errors.ts';
import { type Input, readExactly, readRange } from '../../src/base/input.ts';
import { checkLimit } from '../../src/base/limits.ts';
import { collect, type Member, type OpenArchive } from '../../src/base/member.ts';
import { breathe } from '../../src/base/run.ts';
import { EMPTY_CHECKSUM, uc2Checksum } from '../../src/codecs/uc2/checksum.ts';
import { decodeUc2 } from '../../src/codecs/uc2/decode.ts';
import { NO_MASTER } from '../../src/codecs/uc2/symbols.ts';
import type { ReadSettings } from '../adapter.ts';
import {
  DESCRIPTOR_BYTES,
  ENCRYPTED_SIGNATURE,
  HEADER_BYTES,
  LEAD_BYTES,
  LENGTH_CHECK,
  SIGNATURE,
  type Stream,
  ZERO_DICTIONARY,
} from './layout.ts';
import { decodeDirectory } from './read-directory.ts';

/** UC.EXE's own limit. */
const DIRECTORY_BYTES = 100_000_000;
/** This version, the latest, has the user's own dictionary file in place of the one built into UC.EXE. */
const PRIVATE_DICTIONARY_VERSION = 203;
/** UC.EXE leaves this in a master's record to mean dictionary 0. */
const UNSET = 0xdededede;
/** Higher ones add a filter or use another coder. */
const LAST_METHOD = 9;
const LONGEST_CHAIN = 16;
const CACHED_MASTERS = 256;

export async function openUc2(input: Input, settings: ReadSettings): Promise<OpenArchive> {
  const header = await readHeader(input);
  const { listed, masters } = decodeDirectory(await readDirectory(input, header, settings.signal), settings.encoding);
  const streams = new Streams(input, masters, header.version, settings.signal);
  return {
    async *members(): AsyncGenerator<Member> {
      for (const { entry, stream } of listed) {
        yield { entry, content: () => (stream ? streams.content(stream, entry.path) : []) };
      }
    },
  };
}

/** Whether some member needs UC2's own dictionary, or a method that only its programs know. */
export async function needsProgram(input: Input, settings: ReadSettings): Promise<boolean> {
  const directory = await readDirectory(input, await readHeader(input), settings.signal);
  const { listed, masters } = decodeDirectory(directory, settings.encoding);
  const needs = ({ method, dictionary }: Stream, depth: number): boolean => {
    if (method > LAST_METHOD || dictionary === 0 || dictionary === UNSET) return true;
    const master = dictionary === ZERO_DICTIONARY ? undefined : masters.get(dictionary);
    return master !== undefined && depth < LONGEST_CHAIN && needs(master, depth + 1);
  };
  return listed.some(({ stream }) => stream !== undefined && stream.size > 0 && needs(stream, 0));
}

interface Header {
  directoryAt: number;
  directoryEnd: number;
  checksum: number;
  version: number;
}

async function readHeader(input: Input): Promise<Header> {
  if ((await input.read(0, 3)).toString('latin1') === ENCRYPTED_SIGNATURE) {
    throw new CrushError('ENCRYPTED', 'the UC2 archive is encrypted', {
      hint: 'decrypt it with the tools of UC2 first',
    });
  }
  const bytes = await readExactly(input, 0, HEADER_BYTES, 'in its header');
  const length = bytes.readUInt32LE(4);
  const header = {
    directoryAt: bytes.readUInt32LE(17),
    directoryEnd: length + LEAD_BYTES,
    checksum: bytes.readUInt16LE(21),
    version: bytes.readUInt16LE(26),
  };
  const isSound =
    bytes.toString('latin1', 0, 4) === SIGNATURE && bytes.readUInt32LE(8) === (length + LENGTH_CHECK) >>> 0;
  if (!isSound || header.directoryAt >= header.directoryEnd) throw damaged('its header is wrong');
  if (header.directoryEnd > (input.size ?? header.directoryEnd)) throw truncated('before the end of its directory');
  if (header.version > PRIVATE_DICTIONARY_VERSION) {
    throw new CrushError('UNSUPPORTED', `the archive needs UC2 version ${header.version / 100}, which is unknown`);
  }
  return header;
}

async function readDirectory(input: Input, header: Header, signal: AbortSignal): Promise<Buffer> {
  const start = header.directoryAt + DESCRIPTOR_BYTES;
  const chunks: Buffer[] = [];
  let size = 0;
  for await (const chunk of decodeUc2(readRange(input, start, header.directoryEnd - start), NO_MASTER)) {
    await breathe(signal);
    chunks.push(chunk);
    size += chunk.length;
    checkLimit(size, DIRECTORY_BYTES, 'the size of the directory');
  }
  const directory = Buffer.concat(chunks);
  if (uc2Checksum(directory) !== header.checksum) throw damaged('its directory has a wrong checksum');
  return directory;
}

class Streams {
  readonly #input: Input;
  readonly #masters: Map<number, Stream>;
  readonly #version: number;
  readonly #signal: AbortSignal;
  readonly #decoded = new Map<Stream, Buffer>();

  constructor(input: Input, masters: Map<number, Stream>, version: number, signal: AbortSignal) {
    this.#input = input;
    this.#masters = masters;
    this.#version = version;
    this.#signal = signal;
  }

  async *content(stream: Stream, path: string): AsyncGenerator<Buffer> {
    let checksum = EMPTY_CHECKSUM;
    let crc = 0;
    let size = 0;
    for await (const chunk of stream.size > 0 ? await this.#decode(stream, path, 0) : []) {
      await breathe(this.#signal);
      checksum = uc2Checksum(chunk, checksum, size);
      crc = crc32(chunk, crc);
      size += chunk.length;
      yield chunk;
    }
    if (checksum !== stream.checksum || crc !== (stream.crc ?? crc)) throw damaged(`"${path}" has a wrong checksum`);
  }

  async #decode(stream: Stream, path: string, depth: number): Promise<AsyncGenerator<Buffer>> {
    if (stream.method === 0) throw damaged(`"${path}" has no method`);
    if (stream.method > LAST_METHOD) throw programMissing(path, `uses UC2 method ${stream.method}`);
    const history = await this.#history(stream.dictionary, path, depth);
    return decodeUc2(readRange(this.#input, stream.offset, stream.packedSize), history, stream.size);
  }

  /** A master's checksum is not checked, because UC.EXE does not fill it in. */
  async #history(dictionary: number, path: string, depth: number): Promise<Buffer> {
    if (dictionary === ZERO_DICTIONARY) return NO_MASTER;
    if (dictionary === 0 || dictionary === UNSET) {
      const isPrivate = this.#version === PRIVATE_DICTIONARY_VERSION;
      throw isPrivate
        ? needsPrivateDictionary(path)
        : programMissing(path, 'needs the dictionary that is built into UC2');
    }
    const master = this.#masters.get(dictionary);
    if (!master || depth === LONGEST_CHAIN) throw damaged(`the dictionary of "${path}" is missing`);
    const bytes = this.#decoded.get(master) ?? (await collect(await this.#decode(master, path, depth + 1)));
    if (this.#decoded.size === CACHED_MASTERS) this.#decoded.clear();
    this.#decoded.set(master, bytes);
    return bytes;
  }
}

function programMissing(path: string, why: string): CrushError {
  return new CrushError('PROGRAM_MISSING', `"${path}" ${why}`, {
    hint: 'install unuc2, or install DOSBox and set CRUSH_UC2 to the path of UC.EXE',
    path,
  });
}

function needsPrivateDictionary(path: string): CrushError {
  return new CrushError('PROGRAM_MISSING', `"${path}" needs the private dictionary file of whoever packed it`, {
    hint: 'only UC.EXE, given that file, can extract it',
    path,
  });
}
