// HSC's bounded store of contexts. A context is the address of its slot, and 0 is none.

import { BUCKET_BITS, BUCKETS, LONG_LIST_BYTES, LONG_LISTS, QUEUE, SLOT_BYTES, SLOT_COUNT, SLOTS } from './memory';

// The fields of a slot. An item of the list is an i32: count << 8 | byte.
const KEY: i32 = 0;
const SAME_BUCKET: i32 = 4;
const AHEAD: i32 = 8;
const BEHIND: i32 = 12;
const LIST: i32 = 16;
const LENGTH: i32 = 20;
const SUM: i32 = 24;
const ORDER: i32 = 28;
const PATIENCE: i32 = 29;
const SHORT_LIST: i32 = 32;
const SHORT_ITEMS: i32 = 8;

const SLOTS_END: i32 = SLOTS + SLOT_COUNT * SLOT_BYTES;

/** Empty slots are taken from the last down, so they need no place in the queue. */
let firstUsed: i32 = 0;
let cursor: i32 = 0;
let spare: i32 = 0;
let lost: i32 = 0;

export function resetContexts(): void {
  memory.fill(BUCKETS, 0, 4 << BUCKET_BITS);
  store<i32>(QUEUE, QUEUE, AHEAD);
  store<i32>(QUEUE, QUEUE, BEHIND);
  firstUsed = SLOTS_END;
  cursor = SLOTS;
  spare = 22760;
  lost = 0;
}

export function listOf(context: i32): i32 {
  return load<i32>(context, LIST);
}

export function lengthOf(context: i32): i32 {
  return load<i32>(context, LENGTH);
}

export function sumOf(context: i32): i32 {
  return load<i32>(context, SUM);
}

export function orderOf(context: i32): i32 {
  return load<u8>(context, ORDER);
}

export function highestNewOrder(): i32 {
  return lost < 2500 ? 4 : 3;
}

function keyOf(history: u32, order: i32): u32 {
  return history & u32((u64(1) << (order << 3)) - 1);
}

function bucketOf(key: u32, order: i32): i32 {
  return BUCKETS + ((((key + order * 0x3779b1) * 0x9e3779b1) >>> (32 - BUCKET_BITS)) << 2);
}

export function findContext(history: u32, order: i32): i32 {
  const key = keyOf(history, order);
  let context = load<i32>(bucketOf(key, order));
  while (context !== 0 && (load<u32>(context, KEY) !== key || orderOf(context) !== order)) {
    context = load<i32>(context, SAME_BUCKET);
  }
  return context;
}

/** The queue is a ring through QUEUE: its front is behind that, and its back ahead of it. */
function putInFront(context: i32): void {
  const front = load<i32>(QUEUE, BEHIND);
  store<i32>(context, QUEUE, AHEAD);
  store<i32>(context, front, BEHIND);
  store<i32>(front, context, AHEAD);
  store<i32>(QUEUE, context, BEHIND);
}

export function moveToFront(context: i32): void {
  const ahead = load<i32>(context, AHEAD);
  const behind = load<i32>(context, BEHIND);
  store<i32>(ahead, behind, BEHIND);
  store<i32>(behind, ahead, AHEAD);
  putInFront(context);
}

function takeSlot(): i32 {
  if (firstUsed > SLOTS) {
    firstUsed -= SLOT_BYTES;
    putInFront(firstUsed);
    return firstUsed;
  }
  const context = load<i32>(QUEUE, AHEAD);
  moveToFront(context);
  spare += lengthOf(context) - 1;
  if (orderOf(context) === 4) lost++;
  let link = bucketOf(load<u32>(context, KEY), orderOf(context));
  while (load<i32>(link) !== context) link = load<i32>(link) + SAME_BUCKET;
  store<i32>(link, load<i32>(context, SAME_BUCKET));
  return context;
}

export function addContext(history: u32, order: i32, byte: i32): void {
  const context = takeSlot();
  const key = keyOf(history, order);
  const bucket = bucketOf(key, order);
  store<u32>(context, key, KEY);
  store<i32>(context, load<i32>(bucket), SAME_BUCKET);
  store<i32>(bucket, context);
  store<i32>(context, context + SHORT_LIST, LIST);
  store<i32>(context, 1, LENGTH);
  store<i32>(context, 1, SUM);
  store<u8>(context, order, ORDER);
  store<u8>(context, 4, PATIENCE);
  store<i32>(context, 256 | byte, SHORT_LIST);
}

/** Adds 1 to the count of the item at that address, and halves the counts if they have grown stale or large. */
export function countItem(context: i32, item: i32): void {
  const count = (load<i32>(item) >> 8) + 1;
  const sum = sumOf(context) + 1;
  store<i32>(item, load<i32>(item) + 256);
  store<i32>(context, sum, SUM);
  let patience: i32 = load<u8>(context, PATIENCE);
  if ((2 * count + 1) * lengthOf(context) <= sum) patience--;
  else patience += i32(patience < 4);
  if (patience === 0 || sum >= 8000) {
    patience++;
    halveCounts(context);
  }
  store<u8>(context, patience, PATIENCE);
}

function halveCounts(context: i32): void {
  let sum = 0;
  for (let item = listOf(context), end = item + (lengthOf(context) << 2); item < end; item += 4) {
    const count = max(load<i32>(item) >> 9, 1);
    store<i32>(item, (count << 8) | load<u8>(item));
    sum += count;
  }
  store<i32>(context, sum, SUM);
}

/** `busy` and `busyEnd` bound an array of the contexts that must not be thinned to make room. */
export function appendItem(context: i32, byte: i32, busy: i32, busyEnd: i32): void {
  if (spare === 0) thin(nextToThin(busy, busyEnd));
  spare--;
  const length = lengthOf(context);
  if (length === SHORT_ITEMS && listOf(context) < LONG_LISTS) {
    const longList = LONG_LISTS + ((context - SLOTS) / SLOT_BYTES) * LONG_LIST_BYTES;
    memory.copy(longList, listOf(context), SHORT_ITEMS << 2);
    store<i32>(context, longList, LIST);
  }
  const item = listOf(context) + (length << 2);
  store<i32>(item, byte);
  store<i32>(context, length + 1, LENGTH);
  countItem(context, item);
}

function nextToThin(busy: i32, busyEnd: i32): i32 {
  do {
    cursor = cursor + SLOT_BYTES === SLOTS_END ? SLOTS : cursor + SLOT_BYTES;
  } while (cursor < firstUsed || lengthOf(cursor) < 2 || isAmong(cursor, busy, busyEnd));
  return cursor;
}

function isAmong(context: i32, start: i32, end: i32): bool {
  for (let at = start; at < end; at += 4) if (load<i32>(at) === context) return true;
  return false;
}

function thin(context: i32): void {
  const list = listOf(context);
  const last = list + ((lengthOf(context) - 1) << 2);
  let least = load<i32>(last) >> 8;
  let mostBeforeLast = 0;
  for (let item = list; item < last; item += 4) {
    least = min(least, load<i32>(item) >> 8);
    mostBeforeLast = max(mostBeforeLast, load<i32>(item) >> 8);
  }
  const onlyLast = mostBeforeLast === least;
  const divisor = onlyLast ? 1 : least + 1;
  let length = 0;
  let sum = 0;
  for (let item = onlyLast ? last : list; item <= last; item += 4) {
    const count = (load<i32>(item) >> 8) / divisor;
    if (count > 0) store<i32>(list + (length++ << 2), (count << 8) | load<u8>(item));
    sum += count;
  }
  spare += lengthOf(context) - length;
  store<i32>(context, length, LENGTH);
  store<i32>(context, sum, SUM);
}
