import type { Entry } from './entry.ts';

export type Chunks = AsyncIterable<Buffer> | Iterable<Buffer>;

/** An entry with its content, on its way into an archive or out of one. */
export interface Member {
  entry: Entry;
  /**
   * The file's bytes, in chunks that nobody changes or transfers afterwards. Call it at most once, before asking
   * for the next member; it may be left uncalled or half read. From a reader it throws a CrushError when this member
   * cannot be had or its checksum fails, at the latest in place of ending; later members may still be good.
   */
  content(): Chunks;
  /** Set when `entry.size` is not known in advance, as for a stream that is still being made. */
  unsized?: boolean;
}

export interface OpenArchive {
  comment?: string | undefined;
  /**
   * Every member in stored order; call it once. It throws when nothing more can be read. `content` is called only
   * where `wanted` is true, so a reader that works ahead can leave the rest alone.
   */
  members(wanted: (entry: Entry) => boolean): AsyncIterable<Member>;
}

export async function collect(chunks: Chunks): Promise<Buffer> {
  const all: Buffer[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return all.length === 1 ? (all[0] as Buffer) : Buffer.concat(all);
}

/** The same bytes in pieces of exactly `size`, but for the last. */
export async function* rechunk(chunks: Chunks, size: number): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  let length = 0;
  for await (let chunk of chunks) {
    while (length + chunk.length >= size) {
      const end = chunk.subarray(0, size - length);
      yield length === 0 ? end : Buffer.concat([...held, end]);
      chunk = chunk.subarray(end.length);
      held = [];
      length = 0;
    }
    if (chunk.length > 0) held.push(chunk);
    length += chunk.length;
  }
  if (length > 0) yield Buffer.concat(held);
}
