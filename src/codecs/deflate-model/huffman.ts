import { max, min } from './alphabet.ts';
import { TIES_LEAF, TIES_SHALLOW } from './settings.ts';

/** Ranks decide between equal weights, and lie below this. */
const RANKS = 1024;

// Nodes are numbered: the symbols first, then the branches as they are made.
const heap = new Int32Array(RANKS);
/** Weight + rank / RANKS. */
const keys = new Float64Array(RANKS);

/** Puts `node` at `start` in the heap, and lets it sink. */
function sink(node: number, start: number, size: number): void {
  let at = start;
  for (let child = at * 2; child <= size; child = at * 2) {
    if (child < size && keys[heap[child + 1]!]! <= keys[heap[child]!]!) child++;
    if (keys[node]! <= keys[heap[child]!]!) break;
    heap[at] = heap[child]!;
    at = child;
  }
  heap[at] = node;
}

/** The nodes below the root in the order in which they were joined: pair n makes the branch `counts.length + n`. */
function joinNodes(counts: Int32Array, ties: number): number[] {
  let size = 0;
  let latest = -1;
  const addLeaf = (symbol: number): void => {
    heap[++size] = latest = symbol;
    keys[symbol] = (counts[symbol] || 1) + (ties === TIES_SHALLOW ? 0 : (300 + symbol) / RANKS);
  };
  for (let symbol = 0; symbol < counts.length; symbol++) if (counts[symbol]) addLeaf(symbol);
  // zlib never writes a code of fewer than two symbols.
  while (size < 2) addLeaf(latest < 2 ? latest + 1 : 0);
  for (let at = size >> 1; at > 0; at--) sink(heap[at]!, at, size);
  const joined: number[] = [];
  for (let branch = 0; size > 1; branch++) {
    const first = heap[1]!;
    sink(heap[size--]!, 1, size);
    const second = heap[1]!;
    joined.push(first, second);
    const a = keys[first]!;
    const b = keys[second]!;
    const rank =
      ties === TIES_SHALLOW ? max(a - (a | 0), b - (b | 0)) * RANKS + 1 : branch + (ties === TIES_LEAF ? 600 : 0);
    keys[counts.length + branch] = (a | 0) + (b | 0) + rank / RANKS;
    sink(counts.length + branch, 1, size);
  }
  return joined;
}

/** The code lengths that an encoder gives to symbols with these counts. */
export function huffmanLengths(counts: Int32Array, limit: number, ties: number): number[] {
  const symbols = counts.length;
  const joined = joinNodes(counts, ties);
  const depths = Array<number>(symbols * 2).fill(0);
  const perLength = Array<number>(limit + 1).fill(0);
  let tooDeep = 0;
  for (let index = joined.length - 1; index >= 0; index--) {
    const node = joined[index]!;
    const depth = depths[symbols + (index >> 1)]! + 1;
    depths[node] = depth;
    if (depth > limit) tooDeep++;
    if (node < symbols) perLength[min(depth, limit)]!++;
  }
  if (tooDeep > 0) {
    for (; tooDeep > 0; tooDeep -= 2) {
      let length = limit - 1;
      while (perLength[length] === 0) length--;
      perLength[length]!--;
      perLength[length + 1]! += 2;
      perLength[limit]!--;
    }
    let length = limit;
    for (const node of joined) {
      if (node >= symbols) continue;
      while (perLength[length]!-- === 0) length--;
      depths[node] = length;
    }
  }
  return depths.slice(0, symbols);
}
