// Where everything lies in memory. Fixed tables come first, so that their addresses are constants in the code.

const KiB: u32 = 1024;
const MiB: u32 = 1024 * KiB;

export const MAX_CONTEXTS = 24;
/** Inputs of the mixer that do not come from hashed contexts, each of which gives two. */
export const OTHER_INPUTS = 8;
export const WEIGHT_SET_BYTES = 128;

export const INPUTS: u32 = 8 * KiB;
export const CONTEXT_HASHES: u32 = INPUTS + 256;
export const BUCKETS: u32 = CONTEXT_HASHES + 256;
export const SLOTS: u32 = BUCKETS + 256;
export const MAP_ENTRIES: u32 = SLOTS + 256;
export const GATE_CELLS: u32 = MAP_ENTRIES + 256;
export const TOUCHED: u32 = GATE_CELLS + 256;
export const NEXT_STATE: u32 = TOUCHED + 256;
export const STATE_COUNTS: u32 = NEXT_STATE + 512;
export const BYTE_CLASSES: u32 = STATE_COUNTS + 512;
export const RECIPROCALS: u32 = BYTE_CLASSES + 256;
export const NODES: u32 = RECIPROCALS + 4 * KiB;
export const RANKS: u32 = NODES + 2 * KiB;
export const SQUASH: u32 = RANKS + 256;
export const STRETCH: u32 = SQUASH + 12 * KiB;
/** The encoder's next few bytes. They are kept apart from PLAIN, so that no context can see ahead of the decoder. */
export const INCOMING: u32 = STRETCH + 16 * KiB;
export const NESTING: u32 = INCOMING + 4 * KiB;
export const FINAL_WEIGHTS: u32 = NESTING + 8 * KiB;
export const GATE_WEIGHTS: u32 = FINAL_WEIGHTS + 16 * KiB;
export const GATE_MAPS: u32 = GATE_WEIGHTS + 16 * KiB;
export const STATE_MAPS: u32 = GATE_MAPS + 64 * KiB;
export const MATCH_MAPS: u32 = STATE_MAPS + 512 * KiB;
export const ORDER1: u32 = MATCH_MAPS + 512 * KiB;
export const FOLLOWERS: u32 = ORDER1 + 256 * KiB;
export const WEIGHTS: u32 = FOLLOWERS + MiB;
export const GATE_HISTORIES: u32 = WEIGHTS + MiB;
export const ORDER2: u32 = GATE_HISTORIES + 2 * MiB;
export const REFINERS: u32 = ORDER2 + 4 * MiB;
/** The zeros before the plain bytes let contexts look back without a check. */
export const PLAIN: u32 = REFINERS + 4 * MiB + 64 * KiB;

/** More than one step can write or read beyond the room that the caller allows. */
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
  const sizeBits = 32 - clz(size | 4095);
  const matchBits = min(sizeBits + 1, 23);
  trail = (PLAIN + size + 127) & ~63;
  trailMask = (1 << min(sizeBits, 24)) - 1;
  matchTable = trail + trailMask + 1;
  matchShift = 32 - matchBits;
  slotTable = matchTable + (4 << matchBits);
  slotShift = 32 - (tableBits - 6);
  coded = slotTable + (1 << tableBits);
  return memory.grow(i32((coded + size + CODED_SLACK) >> 16) + 1 - memory.size()) >= 0;
}

export function P(i: i32): i32 {
  return load<i32>(4096 + i * 4);
}
