import type { Transform } from 'node:stream';
import { constants, createBrotliCompress, createBrotliDecompress } from 'node:zlib';
import { damaged, truncated } from '../../base/errors.ts';
import { type Input, readRange } from '../../base/input.ts';
import { KiB, MiB } from '../../base/limits.ts';
import { type Chunks, rechunk } from '../../base/member.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import type { PieceSettings } from './pieces.ts';
import { TUNING } from './tuning.ts';

const STEP_BYTES = 256 * KiB;

/** What `transform` makes of the chunks, including all that it made before it or their source failed. */
async function* pump(chunks: Chunks, transform: Transform, signal: AbortSignal): AsyncGenerator<Buffer> {
  const closed = new Promise((resolve) => transform.once('close', resolve));
  async function feed(): Promise<void> {
    for await (const chunk of chunks) {
      if (transform.destroyed) return;
      throwIfAborted(signal);
      // One at a time: Node drops the output of a last write that fails because the input ends with it.
      await Promise.race([new Promise((resolve) => transform.write(chunk, resolve)), closed]);
    }
    transform.end();
  }
  const feeding = feed().catch((error: Error) => void transform.destroy(error));
  try {
    for await (const chunk of transform) {
      throwIfAborted(signal);
      yield chunk;
    }
    await feeding;
  } catch (error) {
    for (let rest = transform.read(); rest !== null; rest = transform.read()) yield rest;
    throw error;
  }
}

/** On one thread of Node's own: brotli streams cannot be joined, since a match's meaning depends on its position. */
export function compress(content: Chunks, { effort, signal }: PieceSettings): AsyncGenerator<Buffer> {
  const { quality, window } = TUNING.brotli[effort];
  const params = {
    [constants.BROTLI_PARAM_QUALITY]: quality,
    [constants.BROTLI_PARAM_LGWIN]: Math.log2(window),
    [constants.BROTLI_PARAM_SIZE_HINT]: 16 * MiB,
  };
  return pump(rechunk(content, STEP_BYTES), createBrotliCompress({ params, chunkSize: STEP_BYTES }), signal);
}

export async function* decompress(input: Input, { signal }: Pick<Run, 'signal'>): AsyncGenerator<Buffer> {
  const params = { [constants.BROTLI_DECODER_PARAM_LARGE_WINDOW]: 1 };
  const decoder = createBrotliDecompress({ params, chunkSize: STEP_BYTES });
  let given = 0;
  async function* counted(): AsyncGenerator<Buffer> {
    for await (const chunk of readRange(input)) {
      given += chunk.length;
      yield chunk;
    }
  }
  try {
    yield* pump(counted(), decoder, signal);
  } catch (error) {
    const { code, errno, syscall } = error as NodeJS.ErrnoException;
    if (errno === undefined || syscall) throw error;
    throw code === 'Z_BUF_ERROR'
      ? truncated('in the middle of a brotli stream')
      : damaged('a brotli stream does not decode');
  }
  if (decoder.bytesWritten < given) throw damaged('something else follows a brotli stream');
}
