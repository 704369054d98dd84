/** Links are kept for this many positions and one more. */
export const RING = 0xffff;
export const NO_LINK = 0xffff;
/** The size of the largest hash table, and so where the table of triples starts. */
export const TRIPLES = 131072;
/** Of the hashes of libdeflate and Go. */
export const MULTIPLIER = 0x1e35a7bd;
/** Candidates that are looked at to rank a missed match. */
export const RANK_STEPS = 4096;

// All searches together may try so many candidates. It bounds the time that any content or recipe can take.
export const SPARE_STEPS = 0x1000000;
export const STEPS_PER_BYTE = 256;
