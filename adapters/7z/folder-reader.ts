import { CrushError, damaged } from '../../src/base/errors.ts';
import { type Input, readExactly } from '../../src/base/input.ts';
import { MiB } from '../../src/base/limits.ts';
import { breathe } from '../../src/base/run.ts';
import { envelope, packedSizeOf } from '../../src/codecs/seven-zip/envelope.ts';
import { decodeFolders } from '../../src/codecs/seven-zip/raw.ts';
import type { StoredFolder } from '../../src/formats/7z/streams.ts';

/** Small folders are decoded together in memory: an archive that is not solid has one for each file. */
const BATCH_BYTES = 2 * MiB;
const BATCH_FOLDERS = 1000;

/** An archive that holds only this folder, as one file. */
function enveloped(input: Input, folder: StoredFolder): Input {
  const { before, after } = envelope([folder]);
  const afterAt = before.length + packedSizeOf([folder]);
  return {
    size: afterAt + after.length,
    async read(position, length) {
      const from = Math.max(position, before.length);
      const count = Math.min(position + length, afterAt) - from;
      const at = folder.position + from - before.length;
      return Buffer.concat([
        before.subarray(position, position + length),
        count > 0 ? await readExactly(input, at, count, 'in the middle of a 7z folder') : Buffer.alloc(0),
        after.subarray(Math.max(position - afterAt, 0), Math.max(position + length - afterAt, 0)),
      ]);
    },
  };
}

/** The folders from `first` on that fit in a batch. */
function batchFrom(folders: StoredFolder[], first: number): StoredFolder[] {
  let room = BATCH_BYTES;
  const batch = folders.slice(first, first + BATCH_FOLDERS);
  const end = batch.findIndex((folder) => {
    room -= Math.max(folder.size, packedSizeOf([folder]));
    return room < 0 || folder.isEncrypted;
  });
  return end < 0 ? batch : batch.slice(0, end);
}

interface Cursor {
  index: number;
  chunks: AsyncGenerator<Buffer>;
  /** The latest chunk, and where it starts in the folder. */
  chunk: Buffer;
  start: number;
  failure?: unknown;
}

/** Reads stretches of folders, in rising order. Nothing is decoded until it is asked for. */
export class FolderReader {
  readonly #input: Input;
  readonly #folders: StoredFolder[];
  readonly #signal: AbortSignal;
  /** By folder; undefined where the batch failed, and each folder must be tried alone. */
  #batch = new Map<number, Buffer | undefined>();
  #cursor: Cursor | undefined;

  constructor(input: Input, folders: StoredFolder[], signal: AbortSignal) {
    this.#input = input;
    this.#folders = folders;
    this.#signal = signal;
  }

  async *read(index: number, from: number, length: number): AsyncGenerator<Buffer> {
    await breathe(this.#signal);
    const cursor = await this.#cursorFor(index);
    for (let at = from, end = from + length; at < end; ) {
      while (at >= cursor.start + cursor.chunk.length) await advance(cursor);
      const part = cursor.chunk.subarray(at - cursor.start, end - cursor.start);
      at += part.length;
      yield part;
    }
  }

  async close(): Promise<void> {
    await this.#cursor?.chunks.return(undefined);
  }

  async #cursorFor(index: number): Promise<Cursor> {
    if (this.#cursor?.index === index) return this.#cursor;
    await this.close();
    this.#cursor = { index, chunks: this.#decode(index), chunk: Buffer.alloc(0), start: 0 };
    return this.#cursor;
  }

  async *#decode(index: number): AsyncGenerator<Buffer> {
    const folder = this.#folders[index] as StoredFolder;
    if (folder.isEncrypted) throw new CrushError('ENCRYPTED', 'it is encrypted', { hint: 'extract it with 7-Zip' });
    if (!this.#batch.has(index)) await this.#decodeBatch(index);
    const whole = this.#batch.get(index);
    if (whole) return yield whole;
    const { extractStream } = await import('../../src/codecs/seven-zip/stream.ts');
    yield* extractStream('7z', enveloped(this.#input, folder), 'a 7z folder', this.#signal);
  }

  async #decodeBatch(first: number): Promise<void> {
    const batch = batchFrom(this.#folders, first);
    if (!batch[0]) return;
    const packed = await this.#input.read(batch[0].position, packedSizeOf(batch));
    const bytes = await decodeFolders(packed, batch).catch(() => undefined);
    let at = 0;
    this.#batch = new Map(
      batch.map(({ size }, offset) => {
        at += size;
        return [first + offset, bytes?.subarray(at - size, at)];
      }),
    );
  }
}

/** A failure is kept, since every later file of the folder shares it. */
async function advance(cursor: Cursor): Promise<void> {
  const next = await cursor.chunks.next().catch((error: unknown) => {
    cursor.failure = error;
    throw error;
  });
  if (next.done) throw cursor.failure ?? damaged('a 7z folder ends too early');
  cursor.start += cursor.chunk.length;
  cursor.chunk = next.value;
}
