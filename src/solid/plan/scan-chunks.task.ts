import { MiB } from '../../base/limits.ts';
import { defineTask } from '../../base/task.ts';
import { openSource, type Source, whyUnreadable } from '../source-file.ts';
import { type Chunk, cutChunks } from './chunker.ts';

export interface ChunkRequest {
  file: Source;
  start: number;
  end: number;
  /** The usual length of a chunk: a power of two. */
  usual: number;
}

let scratch = Buffer.alloc(0);

/** The chunks of one stretch of a large file, or why it cannot be read. */
export default defineTask('scan-chunks', (request: ChunkRequest): Chunk[] | string => {
  try {
    return scanChunks(request);
  } catch (error) {
    return whyUnreadable(error);
  }
});

function scanChunks({ file, start, end, usual }: ChunkRequest): Chunk[] {
  const step = Math.max(4 * MiB, 16 * usual);
  if (scratch.length < step) scratch = Buffer.allocUnsafeSlow(step);
  const source = openSource(file);
  try {
    const chunks: Chunk[] = [];
    for (let position = start; position < end; ) {
      const bytes = scratch.subarray(0, Math.min(step, end - position));
      source.read(bytes, position);
      for (const chunk of cutChunks(bytes, usual, position + bytes.length === end)) {
        chunks.push(chunk);
        position += chunk.length;
      }
    }
    return chunks;
  } finally {
    source.close();
  }
}
