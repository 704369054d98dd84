/** Maps up to `ahead` items at once and yields the results in order, which bounds the memory in flight. */
export async function* mapAhead<In, Out>(
  items: AsyncIterable<In> | Iterable<In>,
  ahead: number,
  map: (item: In) => Promise<Out>,
): AsyncGenerator<Out> {
  const pending: Promise<Out>[] = [];
  for await (const item of items) {
    const result = map(item);
    // Its failure is thrown when its turn comes, or not at all if the caller has left.
    result.catch(() => {});
    pending.push(result);
    if (pending.length >= ahead) yield await (pending.shift() as Promise<Out>);
  }
  while (pending.length > 0) yield await (pending.shift() as Promise<Out>);
}
