import { copyLength, type Lz77Format, symbolTables } from './lz77.ts';

/** Tokens that share their Huffman codes, and how often they use each symbol of the format. */
export interface TokenBlock {
  tokens: Uint32Array;
  counts: Uint32Array;
}

const STEP = 1024;
const MAX_TOKENS = 65535;
/** About what describing the codes takes. */
const BITS_PER_BLOCK = 100;
const BITS_PER_SYMBOL = 3.5;

const SMALL_TERMS = Float32Array.from({ length: 2048 }, (_, count) => count && count * Math.log2(count));

function term(count: number): number {
  return count < SMALL_TERMS.length ? SMALL_TERMS[count]! : count * Math.log2(count);
}

/** Cuts the tokens wherever new codes would pay for themselves. A block has 1 to 65535 tokens. */
export function splitBlocks(tokens: Uint32Array, format: Lz77Format): TokenBlock[] {
  if (tokens.length === 0) return [];
  const split = (start: number, end: number): Candidate[] => {
    if (end - start <= STEP) return [candidate(start, end, countSymbols(tokens.subarray(start, end), format), format)];
    const middle = (start + end) >>> 1;
    return join(split(start, middle), split(middle, end), format);
  };
  return split(0, tokens.length).map(({ start, end, counts }) => ({ tokens: tokens.subarray(start, end), counts }));
}

export function countSymbols(tokens: Uint32Array, format: Lz77Format): Uint32Array {
  const { lengths, distances } = symbolTables(format);
  const counts = new Uint32Array(format.extraBits.length);
  // Without a branch, which would be mispredicted at every other token.
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    const isLiteral = (copyLength(token) - 1) >> 31;
    counts[lengths[copyLength(token)]! | (token & isLiteral)]!++;
    counts[distances[token & 0xffff]!]! += isLiteral + 1;
  }
  return counts;
}

interface Candidate {
  start: number;
  end: number;
  counts: Uint32Array;
  bits: number;
}

function candidate(start: number, end: number, counts: Uint32Array, { mainSymbols }: Lz77Format): Candidate {
  const bits = BITS_PER_BLOCK + codeBits(counts, 0, mainSymbols) + codeBits(counts, mainSymbols, counts.length);
  return { start, end, counts, bits };
}

function codeBits(counts: Uint32Array, first: number, end: number): number {
  let total = 0;
  let bits = 0;
  for (let symbol = first; symbol < end; symbol++) {
    const count = counts[symbol]!;
    total += count;
    if (count > 0) bits += BITS_PER_SYMBOL - term(count);
  }
  return bits + term(total);
}

/** Joins two runs of blocks, merging across the seam for as long as that saves bits. */
function join(left: Candidate[], right: Candidate[], format: Lz77Format): Candidate[] {
  const merge = (a: Candidate | undefined, b: Candidate | undefined): Candidate | undefined => {
    if (!a || !b || b.end - a.start > MAX_TOKENS) return undefined;
    const counts = a.counts.slice();
    for (let symbol = 0; symbol < counts.length; symbol++) counts[symbol]! += b.counts[symbol]!;
    const both = candidate(a.start, b.end, counts, format);
    return both.bits <= a.bits + b.bits ? both : undefined;
  };
  let seam = merge(left.at(-1), right[0]);
  if (!seam) return left.concat(right);
  left.pop();
  right.shift();
  for (let wider = merge(left.at(-1), seam); wider; wider = merge(left.at(-1), seam)) {
    seam = wider;
    left.pop();
  }
  for (let wider = merge(seam, right[0]); wider; wider = merge(seam, right[0])) {
    seam = wider;
    right.shift();
  }
  return left.concat(seam, right);
}
