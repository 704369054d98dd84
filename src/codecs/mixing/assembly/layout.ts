// Where everything lies in memory. Fixed tables come first, so that their addresses are constants in the code.

const KiB: u32 = 1024;
const MiB: u32 = 1024 * KiB;

/** Inputs of the mixer that do not come from hashed contexts, each of which gives two. */
export const OTHER_INPUTS = 8;

/** The compiler keeps its own constants below this. */
export const INPUTS: u32 = 8 * KiB;
export const CONTEXT_HASHES: u32 = INPUTS + 128;
export const BUCKETS: u32 = CONTEXT_HASHES + 128;
export const SLOTS: u32 = BUCKETS + 64;
export const FEATURES_IN_USE: u32 = SLOTS + 64;
export const GATE_CELLS: u32 = FEATURES_IN_USE + 64;
export const NEEDED: u32 = GATE_CELLS + 192;
export const NEXT_STATE: u32 = NEEDED + 128;
export const STATE_COUNTS: u32 = NEXT_STATE + 512;
export const BYTE_CLASSES: u32 = STATE_COUNTS + 512;
export const RECIPROCALS: u32 = BYTE_CLASSES + 256;
export const NODES: u32 = RECIPROCALS + 4 * KiB;
export const RANKS: u32 = NODES + 2 * KiB;
export const SQUASH: u32 = RANKS + 256;
export const STRETCH: u32 = SQUASH + 12 * KiB;
/** The encoder's next few bytes. They are kept apart from PLAIN, so that no context can see ahead of the decoder. */
export const INCOMING: u32 = STRETCH + 8 * KiB;
export const BRACKETS: u32 = INCOMING + 4 * KiB;
export const ELEMENTS: u32 = BRACKETS + KiB;
export const FINAL_WEIGHTS: u32 = ELEMENTS + KiB;
export const GATE_WEIGHTS: u32 = FINAL_WEIGHTS + 2 * KiB;
export const GATE_COUNTERS: u32 = GATE_WEIGHTS + 2 * KiB;
export const HISTORY_FEATURES: u32 = GATE_COUNTERS + 20 * KiB;
export const MAIN_FEATURES: u32 = HISTORY_FEATURES + 16 * KiB;
export const RIVAL_FEATURES: u32 = MAIN_FEATURES + 9 * KiB;
export const ORDER0: u32 = RIVAL_FEATURES + 3 * KiB;
export const ORDER1: u32 = ORDER0 + KiB;
export const ORDER2: u32 = ORDER1 + 256 * KiB;
export const BY_EXPECTED: u32 = ORDER2 + MiB;
export const FOLLOWERS: u32 = BY_EXPECTED + 257 * KiB;
export const PAIR_PLACES: u32 = FOLLOWERS + 128 * KiB;
export const MOVES: u32 = PAIR_PLACES + 256 * KiB;
export const WEIGHTS: u32 = MOVES + 256 * KiB;
export const GATE_HISTORIES: u32 = WEIGHTS + 480 * KiB;
/** The zeros before the plain bytes let contexts look back without a check. */
export const PLAIN: u32 = GATE_HISTORIES + MiB + 64 * KiB;

/** As much as one call can write or read beyond the room that the caller allows: 4 KiB, 256 bits each, 4 bytes a bit. */
const CODED_SLACK: u32 = 4 * MiB;

export let trail: u32 = 0;
export let trailMask: u32 = 0;
export let matchTable: u32 = 0;
export let matchShift: u32 = 0;
export let slotTable: u32 = 0;
export let slotShift: u32 = 0;
export let coded: u32 = 0;

/** Lays out the tables whose sizes vary. Returns whether there is memory for them. */
export function reserve(size: u32, tableBits: u32): bool {
  const sizeBits = 32 - clz((size - 1) | 4095);
  const matchBits = min(max(sizeBits - 1, min(sizeBits + 2, 20)), 23);
  trail = (PLAIN + size + 127) & ~63;
  trailMask = (1 << min(sizeBits, 24)) - 1;
  matchTable = trail + trailMask + 1;
  matchShift = 32 - matchBits;
  slotTable = (matchTable + (4 << matchBits) + 4095) & ~4095;
  slotShift = 32 - (tableBits - 6);
  coded = slotTable + (1 << tableBits);
  return memory.grow(i32((coded + size + CODED_SLACK) >> 16) + 2 - memory.size()) >= 0;
}
