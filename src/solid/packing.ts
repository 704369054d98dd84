import { KiB } from '../base/limits.ts';
import { inlinePool, type Pool } from '../base/pool.ts';
import type { Effort, Run } from '../base/run.ts';
import { sum } from '../base/sum.ts';
import { asBuffer } from '../base/task.ts';
import type { ContentKind } from '../codecs/content-kind.ts';
import type { Piece } from '../codecs/deflate/deflate-piece.ts';
import { asItIs, type Carried } from '../formats/cru/write-frames.ts';
import encodeSectionTask from './block/encode-section.task.ts';

/**
 * Who compresses a stream: `raw`, an archiver later on; `codecs`, the stream itself, as in a `.cru` archive;
 * `deflated`, deflate that starts afresh in every frame, as in a built-in ZIP.
 */
export type Packing = 'raw' | 'codecs' | 'deflated';

export interface Packer {
  /** It takes over the bytes' memory. */
  encode(bytes: Uint8Array, kind: ContentKind | 'directory'): Promise<{ codec: number; bytes: Buffer }>;
  carry(chunks: Buffer[], place?: Pick<Piece, 'position' | 'hurried'>): Promise<Carried>;
}

export function packerFor(packing: Packing, effort: Effort, run: Run): Packer {
  // A summary would wait longer for its turn in the pool than it takes.
  const poolFor = (bytes: number): Pool => (bytes < KiB ? inlinePool : run.pool);
  return {
    async encode(bytes, kind) {
      if (packing !== 'codecs') return { codec: 0, bytes: asBuffer(bytes) };
      const encoded = await poolFor(bytes.length).run(encodeSectionTask, { bytes, kind, effort }, { move: true });
      return { codec: encoded.codec, bytes: asBuffer(encoded.bytes) };
    },
    async carry(chunks, place) {
      const { extent } = asItIs(chunks);
      if (packing !== 'deflated' || extent.length === 0) return { extent, chunks };
      const { deflatePieces } = await import('../codecs/deflate/deflate.ts');
      const pieces: Buffer[] = [];
      for await (const piece of deflatePieces(chunks, effort, { ...run, pool: poolFor(extent.length) }, place))
        pieces.push(piece);
      return { extent: { ...extent, span: sum(pieces, (piece) => piece.length) }, chunks: pieces };
    },
  };
}
