import { ByteWriter } from '../../src/base/bytes.ts';
import { crc32 } from '../../src/base/crc32.ts';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError } from '../../src/base/errors.ts';
import { readRange } from '../../src/base/input.ts';
import { mapAhead } from '../../src/base/map-ahead.ts';
import { type Chunks, collect, type Member } from '../../src/base/member.ts';
import { nameToBytes } from '../../src/base/names.ts';
import type { Output } from '../../src/base/output.ts';
import { breathe } from '../../src/base/run.ts';
import { asBuffer, ownBytes } from '../../src/base/task.ts';
import { decodeHa } from '../../src/codecs/ha/decode.ts';
import { encodeHa } from '../../src/codecs/ha/encode.ts';
import type { HaMethod } from '../../src/codecs/ha/machine.ts';
import type { WriteSettings } from '../adapter.ts';
import { inBatches } from '../in-batches.ts';
import { MEMBER_BYTES } from '../lzh-family/limits.ts';
import packTask from './ha-pack.task.ts';
import { encodeHeader, KINDS, type Packing, SIGNATURE } from './header.ts';
import { canStore, headerFor } from './metadata.ts';
import { withSpool } from './spool.ts';
import { BATCH_BYTES, SHORT_BYTES } from './work-sizes.ts';

interface Loaded {
  entry: Entry;
  data: Buffer;
}

interface Packed extends Loaded {
  packing: Packing;
}

const MOST_ENTRIES = 0xffff;
const NOTHING = Buffer.alloc(0);

export async function writeHa(members: AsyncIterable<Member>, output: Output, settings: WriteSettings): Promise<void> {
  const start = output.position;
  await output.write(Buffer.from(`${SIGNATURE}\0\0`));
  const count = await new HaWriter(members, output, settings).writeAll();
  await output.patch(start + SIGNATURE.length, new ByteWriter(2).u16(count).finish());
}

class HaWriter {
  readonly #members: AsyncIterator<Member>;
  readonly #output: Output;
  readonly #settings: WriteSettings;
  readonly #method: HaMethod;
  /** The member at which the latest run of short ones stopped. */
  #long: Member | undefined;
  #count = 0;

  constructor(members: AsyncIterable<Member>, output: Output, settings: WriteSettings) {
    this.#members = members[Symbol.asyncIterator]();
    this.#output = output;
    this.#settings = settings;
    this.#method = settings.effort === 'fast' ? 'asc' : 'hsc';
  }

  /** Returns the number of entries. */
  async writeAll(): Promise<number> {
    try {
      for (await this.#writeShortRun(); this.#long; await this.#writeShortRun()) await this.#writeLong(this.#long);
      return this.#count;
    } finally {
      await this.#members.return?.();
    }
  }

  async #writeShortRun(): Promise<void> {
    const batches = inBatches(this.#shortRun(), BATCH_BYTES, ({ data }) => data.length);
    for await (const batch of mapAhead(batches, 2 * this.#settings.pool.threads, (loaded) => this.#pack(loaded))) {
      for (const { entry, packing, data } of batch) await this.#put(entry, packing, [data]);
    }
  }

  async *#shortRun(): AsyncGenerator<Loaded> {
    this.#long = undefined;
    for (let next = await this.#members.next(); !next.done; next = await this.#members.next()) {
      const member = next.value;
      const { entry } = member;
      if (!canStore(entry)) continue;
      if (++this.#count > MOST_ENTRIES) throw doesNotFit('HA holds at most 65,535 entries');
      if (member.unsized || entry.size > SHORT_BYTES) {
        this.#long = member;
        return;
      }
      yield { entry, data: entry.type === 'file' ? await collect(member.content()) : NOTHING };
    }
  }

  async #pack(batch: Loaded[]): Promise<Packed[]> {
    await breathe(this.#settings.signal);
    const files = batch.map(({ data }) => ownBytes(data));
    const packed = await this.#settings.pool.run(packTask, { files, method: this.#method });
    return batch.map(({ entry, data }, index) => {
      if (entry.type !== 'file') return withoutContent(entry);
      const best = packed[index]!.length < data.length ? asBuffer(packed[index]!) : data;
      const kind = best === data ? KINDS.cpy : KINDS[this.#method];
      return { entry, packing: { kind, packedSize: best.length, size: data.length, crc: crc32(data) }, data: best };
    });
  }

  /** Whether it shrinks is known only at its end. If not, decoding brings back the bytes to store. */
  async #writeLong(member: Member): Promise<void> {
    const { entry } = member;
    const method = this.#method;
    let size = 0;
    let crc = 0;
    async function* measured(): AsyncGenerator<Buffer> {
      for await (const chunk of member.content()) {
        size += chunk.length;
        if (Math.max(size, entry.size) > MEMBER_BYTES) throw doesNotFit('HA stops short of 2 GiB', entry.path);
        crc = crc32(chunk, crc);
        yield chunk;
      }
    }
    await withSpool(this.#breathing(encodeHa(measured(), method)), this.#settings, (packed) => {
      const chunks = readRange(packed, 0, packed.size);
      return packed.size < size
        ? this.#put(entry, { kind: KINDS[method], packedSize: packed.size, size, crc }, chunks)
        : this.#put(entry, { kind: KINDS.cpy, packedSize: size, size, crc }, decodeHa(chunks, method, size));
    });
  }

  async #put(entry: Entry, packing: Packing, chunks: Chunks): Promise<void> {
    await this.#output.write(encodeHeader(headerFor(entry, packing)));
    for await (const chunk of this.#breathing(chunks)) await this.#output.write(chunk);
  }

  async *#breathing(chunks: Chunks): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      await breathe(this.#settings.signal);
      yield chunk;
    }
  }
}

function withoutContent(entry: Entry): Packed {
  const data = entry.type === 'symlink' ? nameToBytes(`${entry.target}\0`) : NOTHING;
  const kind = entry.type === 'folder' ? KINDS.folder : KINDS.special;
  return { entry, packing: { kind, packedSize: data.length, size: data.length, crc: 0 }, data };
}

function doesNotFit(why: string, path?: string): CrushError {
  const message = path === undefined ? why : `"${path}" is too large: ${why}`;
  return new CrushError('DOES_NOT_FIT', message, { hint: 'choose zip, 7z or cru', path });
}
