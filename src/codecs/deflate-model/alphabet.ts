// A token is a number: 1 for a literal, else distance × 512 + length.
export const LITERAL = 1;
export const LENGTH_MASK = 511;
export const MAX_LENGTH = 258;
export const MAX_DISTANCE = 32768;
/** Added to a token of length 258 that is spelt as symbol 284 with all its extra bits set, and not as 285. */
export const LONG_SPELLING = 1 << 25;

export const STORED = 0;
export const FIXED = 1;
export const DYNAMIC = 2;

export const END_OF_BLOCK = 256;
/** One array holds both alphabets, and the distance symbols start here. */
export const DISTANCES = 288;
export const SYMBOLS = 320;

// Named once, because undo.mjs has to stay small.
export const { min, max, clz32, imul, sign } = Math;

/** The order in which a block's header lists the lengths of the run symbols' codes. */
export const RUN_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

export const FIXED_LENGTHS = Array<number>(SYMBOLS).fill(8).fill(9, 144, 256).fill(7, 256, 280).fill(5, DISTANCES);

/** The header of a dynamic block, as it was written. */
export type Trees = [
  /** Code lengths by symbol. */
  lengths: number[],
  literalCount: number,
  distanceCount: number,
  /** How the lengths are spelt: for each run, its symbol + 32 × the number of lengths that it gives. */
  runs: number[],
  runLengths: number[],
  runLengthCount: number,
];

/** The fewest lengths that a run symbol gives. */
export function shortestRun(symbol: number): number {
  return symbol < 16 ? 1 : symbol < 18 ? 3 : 11;
}

export function runExtraBits(symbol: number): number {
  return symbol < 16 ? 0 : symbol < 18 ? symbol - 14 : 7;
}

export function distanceOf(token: number): number {
  return (token >> 9) & 0xffff;
}

export function lengthSymbol(token: number): number {
  const over = (token & LENGTH_MASK) - 3;
  if (over === 255 && token < LONG_SPELLING) return 285;
  const extraBits = 29 - clz32(over | 4);
  return 257 + 4 * extraBits + (over >> extraBits);
}

export function distanceSymbol(token: number): number {
  const over = distanceOf(token) - 1;
  const extraBits = 30 - clz32(over | 2);
  return DISTANCES + 2 * extraBits + (over >> extraBits);
}

/** How often a block with these tokens, which starts at `start` in the content, uses each symbol. */
export function countSymbols(content: Uint8Array, start: number, tokens: Int32Array): Int32Array {
  const counts = new Int32Array(SYMBOLS);
  for (let index = 0, at = start; index < tokens.length; index++) {
    const token = tokens[index]!;
    if (token === LITERAL) counts[content[at]!]!++;
    else {
      counts[lengthSymbol(token)]!++;
      counts[distanceSymbol(token)]!++;
    }
    at += token & LENGTH_MASK;
  }
  counts[END_OF_BLOCK] = 1;
  return counts;
}

/** Sets the canonical codes of the symbols from `first` up to `end`, reversed, as deflate writes them. */
export function assignCodes(lengths: number[], first: number, end: number, codes: Uint16Array): void {
  for (let length = 1, code = 0; length < 16; length++) {
    for (let symbol = first; symbol < end; symbol++) {
      if (lengths[symbol] !== length) continue;
      codes[symbol] = code;
      // Adds one at the reversed code's low end.
      let bit = 1 << (length - 1);
      for (; code & bit; bit >>= 1) code ^= bit;
      code |= bit;
    }
  }
}
