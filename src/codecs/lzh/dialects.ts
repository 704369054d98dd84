/** How one archiver's method varies the shared scheme of LZ77 with static Huffman codes. */
export interface Dialect {
  window: number;
  distanceSymbols: number;
  /** The width of the count that opens the distance code. */
  countBits: number;
  /** Whether copies may reach before the first byte, where they find spaces. */
  startsWithSpaces: boolean;
  /** Whether a block of no tokens follows the last. */
  endBlock: boolean;
}

export const DIALECTS = {
  lh4: { window: 4096, distanceSymbols: 14, countBits: 4, startsWithSpaces: true, endBlock: false },
  lh5: { window: 8192, distanceSymbols: 14, countBits: 4, startsWithSpaces: true, endBlock: false },
  lh6: { window: 32768, distanceSymbols: 16, countBits: 5, startsWithSpaces: true, endBlock: false },
  lh7: { window: 65536, distanceSymbols: 17, countBits: 5, startsWithSpaces: true, endBlock: false },
  arj: { window: 26624, distanceSymbols: 17, countBits: 5, startsWithSpaces: false, endBlock: false },
  zoo: { window: 8192, distanceSymbols: 14, countBits: 4, startsWithSpaces: false, endBlock: true },
} as const satisfies Record<string, Dialect>;

export type DialectName = keyof typeof DIALECTS;

export const MAX_COPY = 256;
/** A copy's token symbol is its length plus this. */
export const LENGTH_BIAS = 253;
export const TOKEN_SYMBOLS = 510;
/** Of the code in which the token code's lengths are written. */
export const LENGTH_SYMBOLS = 19;
export const MAX_CODE_BITS = 16;
