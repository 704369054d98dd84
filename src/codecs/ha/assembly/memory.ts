// The module's memory, by hand: it allocates nothing.

export const SLOT_COUNT: i32 = 10000;
export const SLOT_BYTES: i32 = 64;
export const BUCKET_BITS: i32 = 15;
/** 256 items, and a cache line so that the lists do not all fall in the same few sets of the cache. */
export const LONG_LIST_BYTES: i32 = 1024 + 64;
export const TABLE_BYTES: i32 = 1152;

/** ASC: four pairs of i32, and five tables of weights. */
export const KINDS: i32 = 1024;
export const TABLES: i32 = KINDS + 64;

/** HSC: i32 by order, by visit and by byte; then the contexts. */
export const DOUBTS: i32 = TABLES + 5 * TABLE_BYTES;
export const VISITS: i32 = DOUBTS + 32;
export const EXCLUDED: i32 = VISITS + 32;
export const BUCKETS: i32 = EXCLUDED + 1024;
export const QUEUE: i32 = BUCKETS + (4 << BUCKET_BITS);
export const SLOTS: i32 = QUEUE + SLOT_BYTES;
export const LONG_LISTS: i32 = SLOTS + SLOT_COUNT * SLOT_BYTES;

/** Bytes or tokens to encode, or data to decode. */
export const INPUT: i32 = LONG_LISTS + SLOT_COUNT * LONG_LIST_BYTES;
export const INPUT_BYTES: i32 = 1 << 17;

/** What was decoded last lies just before the output. */
export const WINDOW: i32 = 31200;
/** Last, because the encoder may owe any number of bits and then grows the memory. */
export const OUTPUT: i32 = INPUT + INPUT_BYTES + 1024 + WINDOW;
export const OUTPUT_BYTES: i32 = 1 << 16;
