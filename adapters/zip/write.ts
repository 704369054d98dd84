import { ByteWriter } from '../../src/base/bytes.ts';
import { crc32 } from '../../src/base/crc32.ts';
import { CrushError } from '../../src/base/errors.ts';
import { MiB } from '../../src/base/limits.ts';
import type { Chunks, Member } from '../../src/base/member.ts';
import { nameToBytes } from '../../src/base/names.ts';
import type { Output } from '../../src/base/output.ts';
import { breathe } from '../../src/base/run.ts';
import { deflatePieces, FINAL_DEFLATE_BLOCK } from '../../src/codecs/deflate/deflate.ts';
import type { WriteSettings } from '../adapter.ts';
import type { DeflatedMember } from './deflated-member.ts';
import { directoryEnd } from './directory.ts';
import {
  type CentralHeader,
  DEFLATED,
  FLAG,
  IN_ZIP64,
  STORED,
  writeCentral,
  writeDescriptor,
  writeLocal,
} from './headers.ts';
import { fitsZip, headerOf } from './metadata.ts';
import zipBatch, { type PackedBatch } from './zip-batch.task.ts';

/** A member up to this size is held whole, and deflated by one worker along with its neighbours. */
const SMALL_BYTES = 4 * MiB;
const BATCH_BYTES = MiB;
const BATCH_MEMBERS = 1024;

type Deflated = DeflatedMember['deflated'];

export async function writeZip(members: AsyncIterable<Member>, output: Output, settings: WriteSettings): Promise<void> {
  const writer = new ZipWriter(output, settings);
  for await (const member of members) {
    await breathe(settings.signal);
    await writer.add(member);
  }
  await writer.finish();
}

class ZipWriter {
  readonly #output: Output;
  readonly #settings: WriteSettings;
  readonly #directory = new ByteWriter();
  readonly #packing: { headers: CentralHeader[]; packed: Promise<PackedBatch> }[] = [];
  #batch = { headers: [] as CentralHeader[], content: new ByteWriter() };
  #count = 0;
  /** Bytes of content handed to the pool so far. */
  #taken = 0;

  constructor(output: Output, settings: WriteSettings) {
    this.#output = output;
    this.#settings = settings;
  }

  async add(member: Member | DeflatedMember): Promise<void> {
    const { entry } = member;
    if (!fitsZip(entry)) return;
    const header = headerOf(entry, this.#settings.reproducible);
    if ('deflated' in member) return this.#addLarge(header, member.deflated);
    if (entry.type !== 'file') return this.#addSmall(header, [nameToBytes(entry.target ?? '')]);
    const { head, rest } = await peek(member.content(), SMALL_BYTES);
    if (!rest) return this.#addSmall(header, head);
    const sizeBound = member.unsized ? Number.POSITIVE_INFINITY : entry.size;
    return this.#addLarge(header, deflateWhole(head, rest, sizeBound, this.#taken, this.#settings));
  }

  async finish(): Promise<void> {
    await this.#sendBatch(0);
    const directory = this.#directory.finish();
    const end = directoryEnd(this.#count, this.#output.position, directory.length, this.#settings.comment);
    await this.#output.write(directory);
    await this.#output.write(end);
  }

  async #addSmall(header: CentralHeader, chunks: Buffer[]): Promise<void> {
    const { headers, content } = this.#batch;
    headers.push(header);
    for (const chunk of chunks) {
      content.bytes(chunk);
      header.size += chunk.length;
    }
    if (content.length < BATCH_BYTES && headers.length < BATCH_MEMBERS) return;
    await this.#sendBatch(2 * this.#settings.pool.threads);
  }

  /** Hands the open batch to the pool, then writes out all but the latest `ahead`. */
  async #sendBatch(ahead: number): Promise<void> {
    const { headers, content } = this.#batch;
    if (headers.length > 0) {
      const { effort, pool } = this.#settings;
      const batch = {
        bytes: content.finish(),
        sizes: headers.map((header) => header.size),
        effort,
        position: this.#taken,
      };
      const packed = pool.run(zipBatch, batch, { move: true });
      // Its failure is thrown when its turn comes.
      packed.catch(() => {});
      this.#taken += content.length;
      this.#packing.push({ headers, packed });
      this.#batch = { headers: [], content: new ByteWriter() };
    }
    for (const due of this.#packing.splice(0, this.#packing.length - ahead)) {
      await this.#writeBatch(due.headers, await due.packed);
    }
  }

  async #writeBatch(headers: CentralHeader[], { bytes, sizes, crcs }: PackedBatch): Promise<void> {
    const out = new ByteWriter(bytes.length + 128 * headers.length);
    let at = 0;
    for (const [index, header] of headers.entries()) {
      header.offset = this.#output.position + out.length;
      header.crc = crcs[index]!;
      header.packedSize = sizes[index]!;
      header.method = header.packedSize < header.size ? DEFLATED : STORED;
      writeLocal(out, header).bytes(bytes.subarray(at, at + header.packedSize));
      at += header.packedSize;
      this.#list(header);
    }
    await this.#output.write(out.finish());
  }

  async #addLarge(header: CentralHeader, deflated: Deflated): Promise<void> {
    await this.#sendBatch(0);
    const output = this.#output;
    header.offset = output.position;
    header.method = DEFLATED;
    // Content that does not compress grows by far less than this.
    header.wide = deflated.sizeBound * 1.01 >= IN_ZIP64;
    if (!output.seekable) header.flags |= FLAG.descriptor;
    await output.write(writeLocal(new ByteWriter(), header).finish());
    for await (const chunk of deflated.chunks) {
      header.packedSize += chunk.length;
      await output.write(chunk);
    }
    Object.assign(header, deflated.totals());
    this.#taken += header.size;
    if (!header.wide && Math.max(header.size, header.packedSize) >= IN_ZIP64) {
      throw new CrushError('SOURCE_CHANGED', `"${header.name}" grew past 4 GiB while it was being stored`);
    }
    if (output.seekable) await output.patch(header.offset, writeLocal(new ByteWriter(), header).finish());
    else await output.write(writeDescriptor(new ByteWriter(), header).finish());
    this.#list(header);
  }

  #list(header: CentralHeader): void {
    writeCentral(this.#directory, header);
    this.#count++;
  }
}

/** Reads until the chunks end or exceed `limit` bytes; only then is there a `rest`. */
async function peek(chunks: Chunks, limit: number): Promise<{ head: Buffer[]; rest?: Chunks }> {
  const source = Symbol.asyncIterator in chunks ? chunks[Symbol.asyncIterator]() : chunks[Symbol.iterator]();
  const head: Buffer[] = [];
  for (let length = 0; length <= limit; ) {
    const next = await source.next();
    if (next.done) return { head };
    head.push(next.value);
    length += next.value.length;
  }
  return { head, rest: { [Symbol.asyncIterator]: () => source as AsyncIterator<Buffer> } };
}

function deflateWhole(
  head: Buffer[],
  rest: Chunks,
  sizeBound: number,
  position: number,
  settings: WriteSettings,
): Deflated {
  const totals = { crc: 0, size: 0 };
  async function* summed(): AsyncGenerator<Buffer> {
    for (const chunks of [[Buffer.concat(head)], rest]) {
      for await (const chunk of chunks) {
        if (chunk.length > 0) totals.crc = crc32(chunk, totals.crc);
        totals.size += chunk.length;
        yield chunk;
      }
    }
  }
  async function* stream(): AsyncGenerator<Buffer> {
    yield* deflatePieces(summed(), settings.effort, settings, { position });
    yield FINAL_DEFLATE_BLOCK;
  }
  return { chunks: stream(), totals: () => totals, sizeBound };
}
