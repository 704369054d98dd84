// The module's memory, by hand. The caller puts the input at INPUT, and says where tables may lie after it.

/** Bytes that are searched for anchors at one call. */
export const STRETCH: i32 = 4096;

/** Pairs of i32: where a stretch's anchors are, and their hashes. */
export const ANCHORS: i32 = 1024;

/** Triples of i32: start, end and distance of the repeats found since the caller last took them. */
export const REPEATS: i32 = ANCHORS + 8 * (STRETCH + 16);
export const MOST_REPEATS: i32 = 8192;

export const INPUT: i32 = REPEATS + 12 * MOST_REPEATS + 64;
