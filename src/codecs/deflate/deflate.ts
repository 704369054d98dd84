import { MiB } from '../../base/limits.ts';
import { mapAhead } from '../../base/map-ahead.ts';
import { type Chunks, rechunk } from '../../base/member.ts';
import { breathe, type Effort, type Run } from '../../base/run.ts';
import { asBuffer } from '../../base/task.ts';
import { MAX_DISTANCE } from '../deflate-model/alphabet.ts';
import deflateTask from './deflate.task.ts';
import type { Piece } from './deflate-piece.ts';

export { FINAL_DEFLATE_BLOCK } from './deflate-piece.ts';
export { type Inflation, inflateStream } from './inflate.ts';

const PIECE_BYTES = MiB;

/**
 * Raw deflate on all cores. Each piece ends on a byte boundary with a sync flush, none is final, and none refers to
 * anything before this call, so the outputs of several calls can be joined and ended with FINAL_DEFLATE_BLOCK.
 */
export function deflatePieces(
  chunks: Chunks,
  effort: Effort,
  run: Pick<Run, 'pool' | 'signal'>,
  place: Pick<Piece, 'position' | 'hurried'> = { position: 0 },
): AsyncGenerator<Buffer> {
  return mapAhead(primedPieces(chunks, effort, place, run.signal), 2 * run.pool.threads + 1, async (piece) =>
    asBuffer(await run.pool.run(deflateTask, piece, { move: true })),
  );
}

async function* primedPieces(
  chunks: Chunks,
  effort: Effort,
  { position: first, hurried }: Pick<Piece, 'position' | 'hurried'>,
  signal: AbortSignal,
): AsyncGenerator<Piece> {
  let before: Buffer = Buffer.alloc(0);
  let position = first;
  for await (const fresh of rechunk(chunks, PIECE_BYTES)) {
    await breathe(signal);
    const bytes = Buffer.allocUnsafeSlow(before.length + fresh.length);
    bytes.set(before);
    bytes.set(fresh, before.length);
    yield { bytes, start: before.length, effort, position, hurried, final: false };
    position += fresh.length;
    before = fresh.subarray(-MAX_DISTANCE);
  }
}
