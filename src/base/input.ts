import { truncated } from './errors.ts';
import { MiB } from './limits.ts';
import { type Chunks, collect } from './member.ts';
import { sum } from './sum.ts';

/** Bytes to read, by position. */
export interface Input {
  /** Undefined for a pipe, which forgets all that lies before the start of its latest read. */
  readonly size: number | undefined;
  /** Fewer bytes than asked for only at the end. They stay valid, and must not be changed or transferred. */
  read(position: number, length: number): Promise<Buffer>;
}

export function bufferInput(bytes: Buffer): Input {
  return { size: bytes.length, read: async (position, length) => bytes.subarray(position, position + length) };
}

export interface PipeInput extends Input {
  /** All from the start of the latest read on, in the chunks in which it arrives. Nothing is read after this. */
  rest(): AsyncGenerator<Buffer>;
  /** Releases the source if it was not read to the end. */
  close(): Promise<void>;
}

export function isPipe(input: Input): input is PipeInput {
  return 'rest' in input;
}

export function pipeInput(chunks: Chunks): PipeInput {
  const source = (async function* () {
    yield* chunks;
  })();
  let held: Buffer[] = [];
  let start = 0;
  let end = 0;
  let failure: { error: unknown } | undefined;
  const forgetBefore = (position: number): void => {
    while (held[0] && start + held[0].length <= position) start += (held.shift() as Buffer).length;
  };
  return {
    size: undefined,
    async read(position, length) {
      if (position < start) throw new RangeError('a pipe cannot be read backwards');
      while (end < position + length) {
        if (failure) throw failure.error;
        const next = await source.next().catch((error: unknown) => {
          failure = { error };
          throw error;
        });
        if (next.done) break;
        held.push(next.value);
        end += next.value.length;
        forgetBefore(position);
      }
      forgetBefore(position);
      const first = held[0];
      if (!first) return Buffer.alloc(0);
      if (held.length > 1 && start + first.length < position + length) {
        held = [Buffer.concat([first.subarray(position - start), ...held.slice(1)])];
        start = position;
      }
      return (held[0] as Buffer).subarray(position - start, position - start + length);
    },
    async *rest() {
      yield* held.splice(0);
      if (failure) throw failure.error;
      yield* source;
    },
    async close() {
      await source.return();
    },
  };
}

/** `where` completes "the archive is cut off ...". */
export async function readExactly(input: Input, position: number, length: number, where: string): Promise<Buffer> {
  const bytes = await input.read(position, length);
  if (bytes.length < length) throw truncated(where);
  return bytes;
}

/** `length` bytes, or without it all the rest, in chunks. */
export async function* readRange(input: Input, position = 0, length?: number): AsyncGenerator<Buffer> {
  const end = position + (length ?? Number.POSITIVE_INFINITY);
  for (let at = position; at < end; ) {
    const chunk = await input.read(at, Math.min(MiB, end - at));
    if (chunk.length === 0) {
      if (length === undefined) return;
      throw truncated('in the middle of a member');
    }
    at += chunk.length;
    yield chunk;
  }
}

/** Several inputs, one after another. */
export function joinInputs(parts: (Input & { size: number })[]): Input & { size: number } {
  return {
    size: sum(parts, ({ size }) => size),
    async read(position, length) {
      const pieces: Buffer[] = [];
      let start = 0;
      for (const part of parts) {
        const from = Math.max(position - start, 0);
        const to = Math.min(position + length - start, part.size);
        if (from < to) pieces.push(await part.read(from, to - from));
        start += part.size;
      }
      return collect(pieces);
    },
  };
}
