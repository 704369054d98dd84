import type { Entry } from '../../src/base/entry.ts';
import { CrushError } from '../../src/base/errors.ts';
import { KiB, MiB } from '../../src/base/limits.ts';
import { mapAhead } from '../../src/base/map-ahead.ts';
import { type Member, rechunk } from '../../src/base/member.ts';
import type { Output } from '../../src/base/output.ts';
import { breathe } from '../../src/base/run.ts';
import { type BitString, BitWriter } from '../../src/codecs/lzh/bit-writer.ts';
import { DIALECTS, type DialectName } from '../../src/codecs/lzh/dialects.ts';
import packTask from '../../src/codecs/lzh/lzh-pack.task.ts';
import type { WriteSettings } from '../adapter.ts';
import { MEMBER_BYTES } from './limits.ts';

/** What a header says about its member's data. */
export interface Packing {
  stored: boolean;
  size: number;
  packedSize: number;
  crc: number;
}

/** A format in which each member is a header and then its data. */
export interface Container {
  dialect: DialectName;
  checksum(bytes: Uint8Array, before: number): number;
  /** An entry that has no place in the format is left out. */
  holds(entry: Entry): boolean;
  /** Its length must depend on the entry alone: a long member's header is written again once the rest is known. */
  header(entry: Entry, packing: Packing, position: number): Uint8Array;
}

interface Piece {
  entry: Entry;
  history: Buffer;
  bytes: Buffer;
  last: boolean;
}

interface PackedPiece extends Piece {
  packed: BitString;
}

const PIECE_BYTES = 512 * KiB;
const BATCH_BYTES = 256 * KiB;
const BATCH_PIECES = 512;
/** A member that has not shrunk so far is held back up to this size, so that it can still be stored. */
const HOLD_BYTES = 32 * MiB;
const NOTHING: Buffer = Buffer.alloc(0);

/** Small members are packed in batches and long ones in pieces, so that both keep the pool busy. */
export async function writeMembers(
  members: AsyncIterable<Member>,
  container: Container,
  output: Output,
  settings: WriteSettings,
): Promise<void> {
  const batches = inBatches(piecesOf(members, container));
  const pack = (batch: Piece[]): Promise<PackedPiece[]> => packBatch(batch, container.dialect, settings);
  let writer = new MemberWriter(container, output);
  for await (const batch of mapAhead(batches, 2 * settings.pool.threads, pack)) {
    for (const piece of batch) {
      await writer.add(piece);
      if (piece.last) writer = new MemberWriter(container, output);
    }
  }
}

async function* piecesOf(members: AsyncIterable<Member>, container: Container): AsyncGenerator<Piece> {
  const { window } = DIALECTS[container.dialect];
  for await (const member of members) {
    const { entry } = member;
    if (!container.holds(entry)) continue;
    let history = NOTHING;
    let bytes = NOTHING;
    let size = 0;
    for await (const next of rechunk(entry.type === 'file' ? member.content() : [], PIECE_BYTES)) {
      size += next.length;
      if (Math.max(size, entry.size) > MEMBER_BYTES) throw tooLarge(entry);
      if (bytes.length > 0) yield { entry, history, bytes, last: false };
      history = bytes.subarray(-window);
      bytes = next;
    }
    yield { entry, history, bytes, last: true };
  }
}

function tooLarge({ path }: Entry): CrushError {
  return new CrushError('DOES_NOT_FIT', `"${path}" is too large for this archiver, which stops short of 2 GiB`, {
    hint: 'choose zip, 7z or cru',
    path,
  });
}

async function* inBatches(pieces: AsyncIterable<Piece>): AsyncGenerator<Piece[]> {
  let batch: Piece[] = [];
  let bytes = 0;
  for await (const piece of pieces) {
    batch.push(piece);
    bytes += piece.bytes.length;
    if (bytes < BATCH_BYTES && batch.length < BATCH_PIECES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}

async function packBatch(batch: Piece[], dialect: DialectName, settings: WriteSettings): Promise<PackedPiece[]> {
  await breathe(settings.signal);
  const data = Buffer.concat(batch.flatMap(({ history, bytes }) => [history, bytes]));
  const pieces = batch.map(({ history, bytes, last }) => ({
    length: history.length + bytes.length,
    start: history.length,
    last,
  }));
  const reply = await settings.pool.run(packTask, { data, pieces, dialect, effort: settings.effort }, { move: true });
  let at = 0;
  return batch.map((piece, index) => {
    const bits = reply.bits[index]!;
    const bytes = reply.bytes.subarray(at, at + Math.ceil(bits / 8));
    at += bytes.length;
    return { ...piece, packed: { bytes, bits } };
  });
}

class MemberWriter {
  readonly #container: Container;
  readonly #output: Output;
  readonly #position: number;
  readonly #joined = new BitWriter();
  /** The unpacked bytes, until the header is written. */
  #held: Buffer[] | undefined = [];
  #size = 0;
  #bits = 0;
  #crc = 0;

  constructor(container: Container, output: Output) {
    this.#container = container;
    this.#output = output;
    this.#position = output.position;
  }

  async add({ entry, bytes, packed, last }: PackedPiece): Promise<void> {
    this.#size += bytes.length;
    this.#bits += packed.bits;
    this.#crc = this.#container.checksum(bytes, this.#crc);
    this.#joined.append(packed);
    if (this.#held) {
      this.#held.push(bytes);
      const shrinks = Math.ceil(this.#bits / 8) < this.#size;
      if (!shrinks && last) return this.#store(entry, this.#held);
      if (!shrinks && this.#size < HOLD_BYTES) return;
      this.#held = undefined;
      await this.#output.write(this.#header(entry, false));
    } else if (last) {
      await this.#output.patch(this.#position, this.#header(entry, false));
    }
    await this.#output.write(last ? this.#joined.finish().bytes : this.#joined.take());
  }

  async #store(entry: Entry, chunks: Buffer[]): Promise<void> {
    await this.#output.write(this.#header(entry, true));
    for (const chunk of chunks) await this.#output.write(chunk);
  }

  #header(entry: Entry, stored: boolean): Uint8Array {
    const packedSize = stored ? this.#size : Math.ceil(this.#bits / 8);
    return this.#container.header(entry, { stored, size: this.#size, packedSize, crc: this.#crc }, this.#position);
  }
}
