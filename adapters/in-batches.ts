const MOST_ITEMS = 1024;

/** Gathers items until they reach `bytes`, so that each task for the pool is worth sending. */
export async function* inBatches<T>(
  items: AsyncIterable<T>,
  bytes: number,
  sizeOf: (item: T) => number,
): AsyncGenerator<T[]> {
  let batch: T[] = [];
  let size = 0;
  for await (const item of items) {
    batch.push(item);
    size += sizeOf(item);
    if (size < bytes && batch.length < MOST_ITEMS) continue;
    yield batch;
    batch = [];
    size = 0;
  }
  if (batch.length > 0) yield batch;
}
