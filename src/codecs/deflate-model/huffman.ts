import { TIES_LEAF, TIES_SHALLOW } from './settings.ts';

// Nodes are numbered: the symbols first, then the branches as they are made.
const NODES = 600;
const heap = new Int32Array(NODES);
const weights = new Int32Array(NODES);
/** Between equal weights the lower rank goes first. */
const ranks = new Int32Array(NODES);
const parents = new Int32Array(NODES);
const depths = new Int32Array(NODES);

function precedes(a: number, b: number): boolean {
  return weights[a]! < weights[b]! || (weights[a] === weights[b] && ranks[a]! <= ranks[b]!);
}

/** Puts `node` at `start` in the heap, and lets it sink. */
function sink(node: number, start: number, size: number): void {
  let at = start;
  for (let child = at * 2; child <= size; child = at * 2) {
    if (child < size && precedes(heap[child + 1]!, heap[child]!)) child++;
    if (precedes(node, heap[child]!)) break;
    heap[at] = heap[child]!;
    at = child;
  }
  heap[at] = node;
}

/** Builds the tree in `parents`, and returns the nodes below its root in the order in which they were joined. */
function joinNodes(counts: Int32Array, ties: number): number[] {
  let size = 0;
  let highest = -1;
  const addLeaf = (symbol: number): void => {
    heap[++size] = symbol;
    weights[symbol] = counts[symbol] || 1;
    ranks[symbol] = ties === TIES_SHALLOW ? 0 : symbol;
    highest = symbol;
  };
  for (let symbol = 0; symbol < counts.length; symbol++) if (counts[symbol]) addLeaf(symbol);
  // zlib never writes a code of fewer than two symbols.
  while (size < 2) addLeaf(highest < 2 ? highest + 1 : 0);
  for (let at = size >> 1; at > 0; at--) sink(heap[at]!, at, size);
  const joined: number[] = [];
  for (let branch = counts.length; size > 1; branch++) {
    const first = heap[1]!;
    sink(heap[size--]!, 1, size);
    const second = heap[1]!;
    joined.push(first, second);
    weights[branch] = weights[first]! + weights[second]!;
    if (ties === TIES_SHALLOW) ranks[branch] = Math.max(ranks[first]!, ranks[second]!) + 1;
    else ranks[branch] = ties === TIES_LEAF ? branch : branch - NODES;
    parents[first] = parents[second] = branch;
    depths[branch] = 0;
    sink(branch, 1, size);
  }
  return joined;
}

/** The code lengths that an encoder gives to symbols with these counts. */
export function huffmanLengths(counts: Int32Array, limit: number, ties: number): Uint8Array {
  const joined = joinNodes(counts, ties);
  const lengths = new Uint8Array(counts.length);
  const perLength = new Int32Array(limit + 1);
  let tooDeep = 0;
  for (let index = joined.length - 1; index >= 0; index--) {
    const node = joined[index]!;
    const depth = depths[parents[node]!]! + 1;
    depths[node] = depth;
    if (depth > limit) tooDeep++;
    if (node >= counts.length) continue;
    lengths[node] = Math.min(depth, limit);
    perLength[lengths[node]!]!++;
  }
  if (tooDeep === 0) return lengths;
  for (; tooDeep > 0; tooDeep -= 2) {
    const length = perLength.findLastIndex((count, index) => count > 0 && index < limit);
    perLength[length]!--;
    perLength[length + 1]! += 2;
    perLength[limit]!--;
  }
  for (const node of joined) {
    if (node >= counts.length) continue;
    lengths[node] = perLength.findLastIndex((count) => count > 0);
    perLength[lengths[node]!]!--;
  }
  return lengths;
}
