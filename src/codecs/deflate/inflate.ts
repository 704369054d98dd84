import { createInflateRaw } from 'node:zlib';
import { damaged, truncated } from '../../base/errors.ts';
import { KiB } from '../../base/limits.ts';
import type { Chunks } from '../../base/member.ts';

export interface Inflation extends AsyncIterable<Buffer> {
  /** Bytes of input taken so far; after the last chunk, the length of the deflate stream. */
  readonly used: number;
}

// Deflate expands at most 1032 times, so this bounds what one step holds.
const STEP_BYTES = 64 * KiB;

/**
 * Inflates one raw deflate stream and ignores what follows it. It gives what it could decode, then throws TRUNCATED if
 * the input ends first, or DAMAGED if it is invalid or holds more than `limit` bytes.
 */
export function inflateStream(chunks: Chunks, limit = Number.POSITIVE_INFINITY): Inflation {
  const inflation = { used: 0, [Symbol.asyncIterator]: inflate };
  return inflation;

  async function* inflate(): AsyncGenerator<Buffer> {
    const zlib = createInflateRaw({ chunkSize: 256 * KiB });
    const decoded: Buffer[] = [];
    let settle: (error?: NodeJS.ErrnoException | null) => void = () => {};
    let room = limit;
    zlib.on('data', (chunk: Buffer) => decoded.push(chunk)).on('error', (error) => settle(error));

    async function* step(input?: Buffer): AsyncGenerator<Buffer> {
      const error = await new Promise<Parameters<typeof settle>[0]>((resolve) => {
        settle = resolve;
        if (input) zlib.write(input, resolve);
        else zlib.once('end', resolve).end();
      });
      inflation.used = zlib.bytesWritten;
      while (zlib.read() !== null);
      for (const chunk of decoded.splice(0)) {
        room -= chunk.length;
        if (room < 0) throw damaged('a deflate stream holds more than was declared');
        yield chunk;
      }
      if (error?.code === 'Z_BUF_ERROR') throw truncated('in the middle of a deflate stream');
      if (error) throw damaged(`a deflate stream is invalid (${error.message})`);
    }

    try {
      let given = 0;
      for await (const chunk of chunks) {
        for (let at = 0; at < chunk.length; at += STEP_BYTES) {
          const input = chunk.subarray(at, at + STEP_BYTES);
          given += input.length;
          yield* step(input);
          if (inflation.used < given) return;
        }
      }
      yield* step();
    } finally {
      zlib.destroy();
    }
  }
}
