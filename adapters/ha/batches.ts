import { KiB, MiB } from '../../src/base/limits.ts';

/** Both methods are serial, so a member up to this size goes to the pool whole, and a longer one streams. */
export const SHORT_BYTES = 8 * MiB;

const BATCH_BYTES = 512 * KiB;
const BATCH_MEMBERS = 512;

export async function* inBatches<T>(items: AsyncIterable<T>, sizeOf: (item: T) => number): AsyncGenerator<T[]> {
  let batch: T[] = [];
  let bytes = 0;
  for await (const item of items) {
    batch.push(item);
    bytes += sizeOf(item);
    if (bytes < BATCH_BYTES && batch.length < BATCH_MEMBERS) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}
