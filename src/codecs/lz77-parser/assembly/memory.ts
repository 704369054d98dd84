// The module's memory, by hand: it allocates nothing. A position in the input is its address.

/** Input bytes that are parsed at one call, and share their prices. */
export const SEGMENT: i32 = 32768;
export const MAX_SYMBOLS: i32 = 1024;
/** The most matches that are kept for one position. */
export const MATCHES_EACH: i32 = 16;

export const HASH3_BITS: i32 = 14;
export const HASH4_BITS: i32 = 15;

/** i32: the latest position with each hash of three bytes, and of four. */
export const HEAD3: i32 = 1024;
export const HEAD4: i32 = HEAD3 + (4 << HASH3_BITS);
/** i32 for each position in the window: the one before it with the same hash of four bytes. */
export const CHAIN: i32 = HEAD4 + (4 << HASH4_BITS);

/** The format: u16 by length, u16 by distance - 1, and u8 by symbol. */
export const LENGTH_SYMBOLS: i32 = CHAIN + 4 * 65536;
export const DISTANCE_SYMBOLS: i32 = LENGTH_SYMBOLS + 2 * 65536;
export const EXTRA_BITS: i32 = DISTANCE_SYMBOLS + 2 * 65536;

/** i32 by symbol, by symbol, and by length below 256. */
export const COUNTS: i32 = EXTRA_BITS + MAX_SYMBOLS;
export const PRICES: i32 = COUNTS + 4 * MAX_SYMBOLS;
export const LENGTH_PRICES: i32 = PRICES + 4 * MAX_SYMBOLS;

/** 32 bits for each position in the segment, and one more. */
const ROW: i32 = 4 * SEGMENT + 64;
export const FIRST_MATCH: i32 = LENGTH_PRICES + 4 * 256;
export const CHOICES: i32 = FIRST_MATCH + ROW;
export const REMAINDERS: i32 = CHOICES + ROW;
export const COSTS: i32 = REMAINDERS + ROW;
export const TOKENS: i32 = COSTS + ROW;
export const MATCHES: i32 = TOKENS + ROW;

export const INPUT: i32 = MATCHES + ROW * MATCHES_EACH;
