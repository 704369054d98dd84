import { ByteWriter } from '../../src/base/bytes.ts';
import { crc32 } from '../../src/base/crc32.ts';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError } from '../../src/base/errors.ts';
import { GiB, KiB, MiB } from '../../src/base/limits.ts';
import { mapAhead } from '../../src/base/map-ahead.ts';
import { type Member, rechunk } from '../../src/base/member.ts';
import type { Output } from '../../src/base/output.ts';
import { breathe } from '../../src/base/run.ts';
import { ownBytes } from '../../src/base/task.ts';
import { EMPTY_CHECKSUM, uc2Checksum } from '../../src/codecs/uc2/checksum.ts';
import { encodeUc2, Uc2Joiner } from '../../src/codecs/uc2/encode.ts';
import { NO_MASTER, UC2 } from '../../src/codecs/uc2/symbols.ts';
import type { WriteSettings } from '../adapter.ts';
import { inBatches } from '../in-batches.ts';
import { MEMBER_BYTES } from '../lzh-family/limits.ts';
import { HEADER_BYTES, LEAD_BYTES, LENGTH_CHECK, SIGNATURE, type Stream, ZERO_DICTIONARY } from './layout.ts';
import packTask, { type PackedBatch, type PackedMaster, type PieceToPack } from './uc2-pack.task.ts';
import { DirectoryBuilder, writeDescriptor } from './write-directory.ts';

interface Piece extends PieceToPack {
  entry: Entry;
}

const PIECE_BYTES = 512 * KiB;
/** Masters are shared within a batch, so its size is fixed: the archive must not depend on the number of threads. */
const BATCH_BYTES = 2 * MiB;
/** The largest file that DOS can open. */
const ARCHIVE_BYTES = 2 * GiB - 1;
/** It records only how hard the writer tried. */
const METHOD = 4;
const WRITTEN_BY = 202;
const VERSION_NEEDED = 200;

export async function writeUc2(members: AsyncIterable<Member>, output: Output, settings: WriteSettings): Promise<void> {
  const writer = new Uc2Writer(output, settings);
  await writer.begin();
  const pack = async (batch: Piece[]): Promise<[Piece[], PackedBatch]> => {
    await breathe(settings.signal);
    const pieces = batch.map(({ bytes, history, last, kind }) => ({ bytes, history, last, kind }));
    return [batch, await settings.pool.run(packTask, { pieces, effort: settings.effort })];
  };
  const batches = inBatches(piecesOf(members, writer.directory), BATCH_BYTES, ({ bytes }) => bytes.length);
  for await (const [batch, packed] of mapAhead(batches, settings.pool.threads + 1, pack))
    await writer.add(batch, packed);
  await writer.finish();
}

async function* piecesOf(members: AsyncIterable<Member>, directory: DirectoryBuilder): AsyncGenerator<Piece> {
  for await (const member of members) {
    const { entry } = member;
    if (entry.type === 'folder') directory.addFolder(entry);
    if (entry.type !== 'file') continue;
    const kind = /\.[^./]*$/.exec(entry.path)?.[0].toLowerCase() ?? '';
    let piece: Piece = { entry, kind, bytes: new Uint8Array(0), history: undefined, last: true };
    let size = 0;
    for await (const chunk of rechunk(member.content(), PIECE_BYTES)) {
      if (size > 0) yield { ...piece, last: false };
      piece = {
        ...piece,
        bytes: ownBytes(chunk),
        history: size > 0 ? ownBytes(piece.bytes.subarray(-UC2.window)) : undefined,
      };
      size += chunk.length;
      if (Math.max(size, entry.size) > MEMBER_BYTES) throw tooLarge(`"${entry.path}"`, entry.path);
    }
    yield piece;
  }
}

class Uc2Writer {
  readonly directory: DirectoryBuilder;
  readonly #output: Output;
  readonly #settings: WriteSettings;
  #zeroMaster = 0;
  #joiner = new Uc2Joiner();
  #file = newStream(0, 0);
  /** A master waits until no file's stream is half written. */
  readonly #waiting: { master: PackedMaster; stream: Stream }[] = [];

  constructor(output: Output, settings: WriteSettings) {
    this.#output = output;
    this.#settings = settings;
    this.directory = new DirectoryBuilder(settings.reproducible);
  }

  /** Files that name the zero dictionary itself corrupt the memory of UC.EXE, so they get a master of zeros. */
  async begin(): Promise<void> {
    await this.#write(Buffer.alloc(HEADER_BYTES));
    this.#zeroMaster = this.#addMaster({ bytes: NO_MASTER, packed: encodeUc2(NO_MASTER, NO_MASTER, 'fast') });
    await this.#writeMasters();
  }

  async add(batch: Piece[], packed: PackedBatch): Promise<void> {
    const dictionaries = packed.masters.map((master) => this.#addMaster(master));
    for (const [index, { entry, bytes, history, last }] of batch.entries()) {
      const { bits, master } = packed.pieces[index]!;
      if (!history) {
        await this.#writeMasters();
        this.#joiner = new Uc2Joiner();
        this.#file = newStream(this.#output.position, master === undefined ? this.#zeroMaster : dictionaries[master]!);
      }
      await this.#append(this.#file, bytes, this.#joiner.add(bits, last));
      if (last) this.directory.addFile(entry, this.#file);
    }
  }

  async finish(): Promise<void> {
    const directory = this.directory.finish();
    const offset = this.#output.position;
    const descriptor = new ByteWriter();
    writeDescriptor(descriptor, newStream(offset, ZERO_DICTIONARY));
    await this.#write(descriptor.bytes(encodeUc2(directory, NO_MASTER, this.#settings.effort)).finish());
    const header = encodeHeader(this.#output.position, offset, uc2Checksum(directory));
    await this.#write(header.subarray(0, LEAD_BYTES));
    await this.#output.patch(0, header);
  }

  #addMaster(master: PackedMaster): number {
    const stream = newStream(0, ZERO_DICTIONARY);
    this.#waiting.push({ master, stream });
    return this.directory.addMaster(stream);
  }

  async #writeMasters(): Promise<void> {
    for (const { master, stream } of this.#waiting.splice(0)) {
      stream.offset = this.#output.position;
      await this.#append(stream, master.bytes, master.packed);
    }
  }

  async #append(stream: Stream, bytes: Uint8Array, packed: Uint8Array): Promise<void> {
    stream.checksum = uc2Checksum(bytes, stream.checksum, stream.size);
    if (bytes.length > 0) stream.crc = crc32(bytes, stream.crc);
    stream.size += bytes.length;
    stream.packedSize += packed.length;
    await this.#write(packed);
  }

  async #write(bytes: Uint8Array): Promise<void> {
    if (this.#output.position + bytes.length > ARCHIVE_BYTES) throw tooLarge('the archive');
    await this.#output.write(bytes);
  }
}

function newStream(offset: number, dictionary: number): Stream {
  return { size: 0, checksum: EMPTY_CHECKSUM, packedSize: 0, method: METHOD, dictionary, offset };
}

function encodeHeader(directoryEnd: number, directoryAt: number, checksum: number): Buffer {
  const length = directoryEnd - LEAD_BYTES;
  const volume = 1;
  const lead = new ByteWriter()
    .bytes(Buffer.from(SIGNATURE))
    .u32(length)
    .u32(length + LENGTH_CHECK)
    .u8(0);
  return lead.u32(volume).u32(directoryAt).u16(checksum).u8(0).u16(WRITTEN_BY).u16(VERSION_NEEDED).u8(0).finish();
}

function tooLarge(what: string, path?: string): CrushError {
  return new CrushError('DOES_NOT_FIT', `${what} is too large for UC2, which stops short of 2 GiB`, {
    hint: 'choose zip, 7z or cru',
    path,
  });
}
