// The hashed contexts. Each finds a slot of bit histories, and turns a history into two features for the mixer.
// A bucket is one cache line: four checks of 16 bits, then four slots of 14 histories.
import { firstFeatures, nextState } from './bit-history';
import {
  BUCKETS,
  CONTEXT_HASHES,
  FEATURES_IN_USE,
  HISTORY_FEATURES,
  INPUTS,
  OTHER_INPUTS,
  SLOTS,
  slotShift,
  slotTable,
} from './layout';
import { WIDE_FACTOR } from './past';
import { willNeed } from './prefetch';

const SLOT_BYTES = 14;
const MAP_BYTES = 1024;

/** Four times the number of contexts: the loops step through arrays of words. */
let end: u32 = 0;

export function initContextMap(contexts: i32): void {
  end = 4 * contexts;
  for (let state = 0; state < 256; state++) store<i32>(HISTORY_FEATURES + 4 * state, firstFeatures(state));
  for (let map = 1; map < contexts; map++) memory.copy(HISTORY_FEATURES + map * MAP_BYTES, HISTORY_FEATURES, MAP_BYTES);
}

export function setContext(index: i32, value: u32): void {
  store<u64>(8 * index, (u64(value) + (u64(index + 1) << 32)) * WIDE_FACTOR, CONTEXT_HASHES);
}

/** Works out the buckets for the part of the tree that begins at `node`. */
export function aimSlots(node: u32): void {
  // Only the low 12 bits of the address depend on the node, so that a context costs one page-table walk a byte.
  const line = (node * 37) & 63;
  const table = slotTable;
  const shift = slotShift;
  for (let at: u32 = 0, count = end; at < count; at += 4) {
    const bucket = table + (((load<u32>(2 * at, CONTEXT_HASHES + 4) >> shift) ^ line) << 6);
    store<u32>(at, bucket, BUCKETS);
    willNeed(bucket);
  }
}

export function findSlots(node: u32): void {
  const count = end;
  for (let at: u32 = 0; at < count; at += 4) {
    const check = load<u32>(2 * at, CONTEXT_HASHES + 2) + node * 0x9e37;
    const bucket = load<u32>(at, BUCKETS);
    const found = i8x16.bitmask(i16x8.eq(v128.load(bucket), i16x8.splat(i16(check)))) & 255;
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
export function predictContexts(place: u32): u32 {
  const count = end;
  let map = HISTORY_FEATURES;
  let seen: u32 = 0;
  for (let at: u32 = 0; at < count; at += 4, map += MAP_BYTES) {
    const state: u32 = load<u8>(load<u32>(at, SLOTS) + place);
    const entry = map + 4 * state;
    store<u32>(at, entry, FEATURES_IN_USE);
    store<u32>(at, load<u32>(entry), INPUTS + 2 * OTHER_INPUTS);
    seen = 2 * seen + u32(state !== 0);
  }
  return seen;
}

export function recordBit(place: u32, bit: i32): void {
  for (let at: u32 = 0, count = end; at < count; at += 4) {
    const history = load<u32>(at, SLOTS) + place;
    store<u8>(history, nextState(load<u8>(history), bit));
  }
}

/** Keeps the inputs as the mixer has corrected them. */
export function saveFeatures(): void {
  for (let at: u32 = 0, count = end; at < count; at += 4) {
    store<u32>(load<u32>(at, FEATURES_IN_USE), load<u32>(at, INPUTS + 2 * OTHER_INPUTS));
  }
}
