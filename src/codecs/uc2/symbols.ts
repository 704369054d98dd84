import type { Lz77Format } from '../lz77.ts';

/** The main code has the literals and then the distances; the length code has the rest. */
export const MAIN_SYMBOLS = 316;
export const SYMBOLS = 344;
export const MAX_CODE_BITS = 13;

/** A block ends with this distance, and then any one length symbol without its extra bits. */
export const END_DISTANCE = 64001;

/** How many symbols in a row have how many extra bits. Each symbol's numbers follow those of the one before. */
const DISTANCE_ROWS = [0, 4, 8, 12].map((bits) => [15, bits] as const);
const LENGTH_ROWS = [
  [8, 0],
  [8, 1],
  [8, 3],
  [1, 6],
  [1, 9],
  [1, 11],
  [1, 15],
] as const;

export const EXTRA_BITS = Uint8Array.from(
  [[256, 0] as const, ...DISTANCE_ROWS, ...LENGTH_ROWS].flatMap(([count, bits]) => Array<number>(count).fill(bits)),
);

/** The least distance or length of each symbol. */
export const BASES = new Uint16Array(SYMBOLS);
for (let symbol = 256, base = 1; symbol < SYMBOLS; base += 1 << EXTRA_BITS[symbol++]!) {
  if (symbol === MAIN_SYMBOLS) base = 3;
  BASES[symbol] = base;
}

const SHORT_LENGTH_SYMBOLS = Uint16Array.from({ length: BASES[SYMBOLS - 1]! });
for (let symbol = MAIN_SYMBOLS; symbol < SYMBOLS - 1; symbol++) SHORT_LENGTH_SYMBOLS.fill(symbol, BASES[symbol]);

export const UC2: Lz77Format = {
  window: END_DISTANCE - 1,
  // UC.EXE loses output after a copy much longer than its own longest.
  maxLength: 32760,
  mainSymbols: MAIN_SYMBOLS,
  extraBits: EXTRA_BITS,
  lengthSymbol: (length) => (length < SHORT_LENGTH_SYMBOLS.length ? SHORT_LENGTH_SYMBOLS[length]! : SYMBOLS - 1),
  distanceSymbol(distance) {
    const row = (31 - Math.clz32(distance)) >> 2;
    return 255 + 15 * row + (distance >> (4 * row));
  },
};

/** The history of dictionary 1. */
export const NO_MASTER = Buffer.alloc(512);
