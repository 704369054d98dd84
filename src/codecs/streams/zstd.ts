import { type Input, pipeInput } from '../../base/input.ts';
import type { Chunks } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { asBuffer } from '../../base/task.ts';
import { mapPieces, type PieceSettings } from './pieces.ts';
import { TUNING } from './tuning.ts';
import { withoutPadding } from './zstd-frames.ts';
import zstdPieceTask from './zstd-piece.task.ts';

/** A frame for each piece. */
export async function* compress(content: Chunks, settings: PieceSettings): AsyncGenerator<Buffer> {
  const frames = mapPieces(content, TUNING.zstd[settings.effort].piece, zstdPieceTask, settings);
  for await (const frame of frames) yield asBuffer(frame);
}

/** By 7-Zip, because the zstd addon accepts cut-off input, refuses long windows, and is not on every machine. */
export async function* decompress(input: Input, { signal }: Pick<Run, 'signal'>): AsyncGenerator<Buffer> {
  const { extractStream } = await import('../seven-zip/stream.ts');
  yield* extractStream('zstd', pipeInput(withoutPadding(input)), 'a zstd stream', signal);
}
