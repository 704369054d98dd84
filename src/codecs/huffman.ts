// Canonical Huffman codes as in Deflate, LHA and UC2: at most 1024 symbols, and codewords of at most 16 bits.

const MAX_BITS = 16;
const MAX_SYMBOLS = 1024;

const sorted = new Uint32Array(MAX_SYMBOLS);
const weights = new Uint32Array(2 * MAX_SYMBOLS);
const parents = new Uint16Array(2 * MAX_SYMBOLS);

/**
 * Code lengths of at most `limit` bits for symbols that occur `counts` times (each under 4 million); 0 where unused.
 * The code is complete, unless it has a single symbol, which gets length 1.
 */
export function codeLengths(counts: ArrayLike<number>, limit: number): Uint8Array {
  const lengths = new Uint8Array(counts.length);
  let used = 0;
  for (let symbol = 0; symbol < counts.length; symbol++) {
    if (counts[symbol]! > 0) sorted[used++] = counts[symbol]! * MAX_SYMBOLS + symbol;
  }
  if (used === 1) lengths[sorted[0]! % MAX_SYMBOLS] = 1;
  if (used < 2) return lengths;
  sorted.subarray(0, used).sort();
  const perLength = leavesPerDepth(used, limit);
  for (let length = limit, rank = 0; length > 0; length--) {
    for (let left = perLength[length]!; left > 0; left--) lengths[sorted[rank++]! % MAX_SYMBOLS] = length;
  }
  return lengths;
}

/** Builds the tree from two queues, of leaves and of branches, and then lifts the leaves that lie too deep. */
function leavesPerDepth(leaves: number, limit: number): Uint16Array {
  for (let leaf = 0; leaf < leaves; leaf++) weights[leaf] = sorted[leaf]! / MAX_SYMBOLS;
  const root = 2 * leaves - 2;
  for (let made = leaves, leaf = 0, branch = leaves; made <= root; made++) {
    weights[made] = 0;
    for (let side = 0; side < 2; side++) {
      const child = leaf < leaves && (branch === made || weights[leaf]! <= weights[branch]!) ? leaf++ : branch++;
      weights[made]! += weights[child]!;
      parents[child] = made;
    }
  }
  const depths = weights;
  const perDepth = new Uint16Array(limit + 1);
  let excess = -(1 << limit);
  depths[root] = 0;
  for (let node = root - 1; node >= 0; node--) {
    const depth = Math.min(depths[parents[node]!]! + 1, limit);
    depths[node] = depth;
    if (node >= leaves) continue;
    perDepth[depth]!++;
    excess += 1 << (limit - depth);
  }
  for (; excess > 0; excess--) {
    let depth = limit - 1;
    while (perDepth[depth] === 0) depth--;
    perDepth[depth]!--;
    perDepth[depth + 1]! += 2;
    perDepth[limit]!--;
  }
  return perDepth;
}

/** Each symbol's codeword, to be written from its highest bit. */
export function canonicalCodes(lengths: Uint8Array): Uint16Array {
  const next = new Uint32Array(MAX_BITS + 2);
  for (let symbol = 0; symbol < lengths.length; symbol++) next[lengths[symbol]! + 1]!++;
  next[1] = 0;
  for (let length = 2; length <= MAX_BITS; length++) next[length] = (next[length - 1]! + next[length]!) << 1;
  const codes = new Uint16Array(lengths.length);
  for (let symbol = 0; symbol < lengths.length; symbol++) {
    if (lengths[symbol]! > 0) codes[symbol] = next[lengths[symbol]!]!++;
  }
  return codes;
}

/** Reads a code whose codewords come highest bit first. Load it again for each block. */
export class HuffmanDecoder {
  readonly #shift: number;
  readonly #quick: Int16Array;
  /** For each length, the first 16-bit pattern that is past its codewords, and the same as a place in `#entries`. */
  readonly #ends = new Int32Array(MAX_BITS + 1);
  readonly #places = new Int32Array(MAX_BITS + 1);
  readonly #entries = new Int16Array(MAX_SYMBOLS);

  /** Codewords of up to `quickBits` take one look-up. */
  constructor(quickBits: number) {
    this.#shift = MAX_BITS - quickBits;
    this.#quick = new Int16Array(1 << quickBits);
  }

  /** An oversubscribed code cannot be read. */
  load(lengths: Uint8Array): 'complete' | 'incomplete' | 'oversubscribed' {
    const ends = this.#ends.fill(0);
    const places = this.#places;
    for (let symbol = 0; symbol < lengths.length; symbol++) ends[lengths[symbol]!]!++;
    ends[0] = 0;
    for (let length = 1, place = 0; length <= MAX_BITS; length++) {
      places[length] = place;
      place += ends[length]!;
      ends[length] = ends[length - 1]! + (ends[length]! << (MAX_BITS - length));
    }
    if (ends[MAX_BITS]! > 1 << MAX_BITS) return 'oversubscribed';
    for (let symbol = 0; symbol < lengths.length; symbol++) {
      const length = lengths[symbol]!;
      if (length > 0) this.#entries[places[length]!++] = (symbol << 5) | length;
    }
    const quickBits = MAX_BITS - this.#shift;
    let slot = 0;
    for (let place = 0; place < places[quickBits]!; place++) {
      const entry = this.#entries[place]!;
      for (const end = slot + (1 << (quickBits - (entry & 31))); slot < end; slot++) this.#quick[slot] = entry;
    }
    this.#quick.fill(-1, slot);
    return ends[MAX_BITS] === 1 << MAX_BITS ? 'complete' : 'incomplete';
  }

  /** A code of one symbol, which takes no bits. */
  loadSingle(symbol: number): void {
    this.#quick.fill(symbol << 5);
  }

  /** For the next 16 bits of the stream: `symbol << 5 | length`, or -1 if no codeword begins them. */
  find(bits: number): number {
    const entry = this.#quick[bits >>> this.#shift]!;
    return entry >= 0 ? entry : this.#findLong(bits);
  }

  #findLong(bits: number): number {
    for (let length = MAX_BITS - this.#shift + 1; length <= MAX_BITS; length++) {
      const before = this.#ends[length]! - 1 - bits;
      if (before >= 0) return this.#entries[this.#places[length]! - 1 - (before >>> (MAX_BITS - length))]!;
    }
    return -1;
  }
}
