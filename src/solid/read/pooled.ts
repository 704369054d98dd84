import { KiB } from '../../base/limits.ts';
import { inlinePool, type Pool } from '../../base/pool.ts';
import { sum } from '../../base/sum.ts';
import { asBuffer, ownBytes } from '../../base/task.ts';
import type { Decoding } from './blocks.ts';
import { decodeLazily } from './codecs.ts';
import decodeSectionTask from './decode-section.task.ts';
import { contentStarts, type RebuildRequest, type RebuiltBlock, rebuildBlock } from './rebuild.ts';
import rebuildBlockTask from './rebuild-block.task.ts';

/** Less than this is decoded sooner than a worker starts. */
const SMALL_BLOCK = 256 * KiB;
/** Codecs from this number on take long enough for each section to be worth a thread. */
const FIRST_SLOW_CODEC = 3;

/** Decodes blocks in the workers. */
export function pooledDecoding(pool: Pool): Decoding {
  return { ahead: pool.threads, section: decodeLazily, block: (request) => rebuildInPool(request, pool) };
}

async function rebuildInPool(request: RebuildRequest, workers: Pool): Promise<RebuiltBlock> {
  const { contents } = request;
  const pool = contentStarts(contents).at(-1)! < SMALL_BLOCK ? inlinePool : workers;
  const slow = contents.sections.filter(({ codec }) => codec >= FIRST_SLOW_CODEC);
  const mostNeeded = request.needed.length > contents.crcs.size / 2;
  if (sum(slow, ({ size }) => Number(size > SMALL_BLOCK)) > 1 && mostNeeded && !request.deflated) {
    return rebuildBlock(request, sideBySide(request, pool));
  }
  // A copy, since the input may keep the bytes; it is then moved, not copied again.
  const payload = Buffer.from(request.payload);
  const rebuilt = await pool.run(rebuildBlockTask, { ...request, payload }, { move: true });
  return { ...rebuilt, bytes: asBuffer(rebuilt.bytes) };
}

/** Starts all the sections at once, and hands out each when it is asked for. */
function sideBySide({ payload, contents }: RebuildRequest, pool: Pool): Decoding['section'] {
  const started = new Map<number, Promise<Uint8Array>>();
  let from = 0;
  for (const { codec, packedSize, transformedSize: size } of contents.sections) {
    const packed = payload.subarray(from, from + packedSize);
    from += packedSize;
    if (codec === 0) continue;
    const decoded = pool.run(decodeSectionTask, { codec, packed: ownBytes(packed), size });
    decoded.catch(() => {});
    started.set(packed.byteOffset, decoded);
  }
  return async (_codec, packed) => asBuffer(await started.get(packed.byteOffset)!);
}
