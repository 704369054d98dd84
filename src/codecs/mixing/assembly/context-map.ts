// The hashed contexts. Each finds a slot of bit histories, and learns what each history means in that context.
// A bucket is one cache line: four checks of 16 bits, then four slots of 14 histories.
import { firstGuess, nextState } from './bit-history';
import {
  BUCKETS,
  CONTEXT_HASHES,
  INPUTS,
  MAP_ENTRIES,
  MAX_CONTEXTS,
  OTHER_INPUTS,
  P,
  SLOTS,
  STATE_MAPS,
  slotShift,
  slotTable,
  TOUCHED,
} from './layout';
import { inputPair } from './logistic';

const SLOT_BYTES = 14;
const MAP_BYTES = 1024;
const MAP_SETS = 6;

/** Four times the number of contexts: the loops step through arrays of words. */
let end: u32 = 0;

export function initContextMap(contexts: i32): void {
  end = 4 * contexts;
  for (let state = 0; state < 256; state++) store<i32>(STATE_MAPS + 4 * state, firstGuess(state));
  for (let map = 1; map < MAP_SETS * MAX_CONTEXTS; map++)
    memory.copy(STATE_MAPS + map * MAP_BYTES, STATE_MAPS, MAP_BYTES);
}

export function setContext(index: i32, value: u32): void {
  store<u32>(4 * index, value + index * 0x3d4d51cb, CONTEXT_HASHES);
}

/** Points each context at its slot for the part of the tree that begins at `node`. */
export function findSlots(node: u32): void {
  // WebAssembly has no prefetch. Reading every bucket first, with no branch on the result, overlaps the misses.
  const table = slotTable;
  const shift = slotShift;
  const count = end;
  const salt = u64(node) << 32;
  let touched = 0;
  for (let at: u32 = 0; at < count; at += 4) {
    const mixed = (u64(load<u32>(at, CONTEXT_HASHES)) + salt) * 0x9e3779b97f4a7c15;
    const bucket = table + ((u32(mixed >> 32) >> shift) << 6);
    store<u32>(at, bucket, BUCKETS);
    store<u32>(at, u32(mixed >> 24), SLOTS);
    touched |= load<i32>(bucket);
  }
  store<i32>(TOUCHED, touched);
  for (let at: u32 = 0; at < count; at += 4) {
    const check = load<u16>(at, SLOTS);
    const bucket = load<u32>(at, BUCKETS);
    const found = i8x16.bitmask(i16x8.eq(v128.load(bucket), i16x8.splat(check))) & 255;
    store<u32>(at, found ? bucket + 8 + ctz(found) * (SLOT_BYTES / 2) : replaceSlot(bucket, check), SLOTS);
  }
}

/** Clears the slot whose first history has seen least. */
function replaceSlot(bucket: u32, check: u32): u32 {
  const first = min(u32(load<u8>(bucket, 8)) << 2, (u32(load<u8>(bucket, 22)) << 2) | 1);
  const second = min((u32(load<u8>(bucket, 36)) << 2) | 2, (u32(load<u8>(bucket, 50)) << 2) | 3);
  const way = min(first, second) & 3;
  const slot = bucket + 8 + way * SLOT_BYTES;
  store<u16>(bucket + 2 * way, check);
  store<u64>(slot, 0);
  store<u64>(slot, 0, SLOT_BYTES - 8);
  return slot;
}

/** Fills in the mixer's inputs. Returns a bit for each context, the first one highest: has it been here before? */
export function predictContexts(place: u32, mapSet: u32): u32 {
  const count = end;
  let map = STATE_MAPS + mapSet * MAX_CONTEXTS * MAP_BYTES;
  let seen: u32 = 0;
  for (let at: u32 = 0; at < count; at += 4, map += MAP_BYTES) {
    const state: u32 = load<u8>(load<u32>(at, SLOTS) + place);
    const entry = map + 4 * state;
    store<u32>(at, entry, MAP_ENTRIES);
    store<u32>(at, inputPair(load<u32>(entry) << 1) & (-i32(state) >> 31), INPUTS + 2 * OTHER_INPUTS);
    seen = 2 * seen + u32(state !== 0);
  }
  return seen;
}

export function trainContexts(place: u32, bit: i32): void {
  const count = end;
  const target = -bit >>> 1;
  const rate = 8 + P(2);
  for (let at: u32 = 0; at < count; at += 4) {
    const history = load<u32>(at, SLOTS) + place;
    store<u8>(history, nextState(load<u8>(history), bit));
    const entry = load<u32>(at, MAP_ENTRIES);
    const probability = load<i32>(entry);
    store<i32>(entry, probability + ((target - probability) >> rate));
  }
}
