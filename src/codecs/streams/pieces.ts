import { MiB } from '../../base/limits.ts';
import { mapAhead } from '../../base/map-ahead.ts';
import type { Chunks } from '../../base/member.ts';
import { breathe, type Effort, type Run } from '../../base/run.ts';
import type { Task } from '../../base/task.ts';

export interface Piece {
  bytes: Uint8Array;
  effort: Effort;
}

export type PieceSettings = Pick<Run, 'pool' | 'signal'> & { effort: Effort };

/** Gathers chunks into memory of its own, which can be moved to a worker. */
export class PieceBuffer {
  readonly #capacity: number;
  #bytes: Buffer | undefined;
  length = 0;

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  get room(): number {
    return this.#capacity - this.length;
  }

  /** Yields a full piece only when more follows, so there is always a last one to `take`. */
  *add(chunk: Buffer): Generator<Buffer> {
    for (let at = 0; at < chunk.length; ) {
      if (this.room === 0) yield this.take();
      // Pages that are never written cost nothing.
      this.#bytes ??= Buffer.allocUnsafeSlow(this.#capacity);
      const count = chunk.copy(this.#bytes, this.length, at);
      this.length += count;
      at += count;
    }
  }

  take(): Buffer {
    const piece = this.#bytes?.subarray(0, this.length) ?? Buffer.alloc(0);
    this.#bytes = undefined;
    this.length = 0;
    // A short piece is cloned, not moved, and with it all that lies under it.
    return piece.length < MiB ? Buffer.from(piece) : piece;
  }
}

async function* cut(content: Chunks, size: number, signal: AbortSignal): AsyncGenerator<Buffer> {
  const buffer = new PieceBuffer(size);
  for await (const chunk of content) {
    await breathe(signal);
    yield* buffer.add(chunk);
  }
  yield buffer.take();
}

/** The task's result for each piece of `size` bytes, in order, from all cores. Empty content is one empty piece. */
export function mapPieces<Out>(
  content: Chunks,
  size: number,
  task: Task<Piece, Out>,
  { pool, signal, effort }: PieceSettings,
): AsyncGenerator<Out> {
  return mapAhead(cut(content, size, signal), pool.threads + 1, (bytes) =>
    pool.run(task, { bytes, effort }, { move: true }),
  );
}
