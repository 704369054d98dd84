import { atLeastOne, HASHED, listAnchors } from './anchors';
import { ANCHORS, INPUT, MOST_REPEATS, REPEATS, STRETCH } from './memory';

/** A distance this near to the one before is cheap to code. */
const NEARBY = 2048;
/** How far past a repeat its source is tried again. */
const RESUME_WITHIN = 16;
/**
 * Times the shortest repeat: one this long is taken even where the archiver sees it, since that leaves more in its
 * window.
 */
const LONG_REPEAT = 4;

// A slot has two ways, the newer first. Each is a position, and a note: the hash's low bits, under where the position
// lies, in steps, once the repeats are out. The note spares a cache miss on sources that do not match.
const CHECK_MASK: u32 = 0xfff;
const STEP_BITS = 8;
const TAKEN_OUT: u32 = ~CHECK_MASK;

let end = 0;
let table = 0;
let slotShift = 0;
let anchorBits = 0;
let window = 0;
let minRepeat = 0;

/** Where the search has got to, where the latest repeat that was taken ends, and any that was left to the archiver. */
let searched = 0;
let takenEnd = 0;
let covered = 0;
let removed = 0;
let lastDistance = 0;
let listEnd = 0;

/** What `measure` found. */
let foundStart = 0;
let foundEnd = 0;

/** The table has 2^slotBits slots of 16 bytes. */
export function beginRepeats(length: i32, at: i32, slotBits: i32, bits: i32, reach: i32, shortest: i32): void {
  end = INPUT + length;
  table = at;
  slotShift = 32 - slotBits;
  anchorBits = bits;
  window = reach;
  minRepeat = shortest;
  searched = takenEnd = covered = INPUT;
  removed = lastDistance = 0;
  memory.fill(table, 0, 16 << slotBits);
}

/** Searches on until the list is nearly full. Returns how many repeats are in it, or -1 at the end of the input. */
export function findRepeats(): i32 {
  if (searched >= end - HASHED) return -1;
  listEnd = REPEATS;
  for (; searched < end - HASHED && listEnd < REPEATS + 6 * MOST_REPEATS; searched += STRETCH) {
    const last = atLeastOne(listAnchors(searched, min(searched + STRETCH, end - HASHED), anchorBits), searched);
    // Touching all the slots first lets their cache misses overlap.
    let touched = 0;
    for (let anchor = ANCHORS; anchor < last; anchor += 8) touched ^= load<i32>(slotOf(load<u32>(anchor, 4)));
    store<i32>(last, touched);
    for (let anchor = ANCHORS; anchor < last; anchor += 8) visit(load<i32>(anchor), load<u32>(anchor, 4));
  }
  return (listEnd - REPEATS) / 12;
}

function slotOf(hash: u32): i32 {
  return table + i32((hash >>> slotShift) << 4);
}

function visit(at: i32, hash: u32): void {
  const slot = slotOf(hash);
  const newer = load<u32>(slot, 4) ^ hash;
  const older = load<u32>(slot, 12) ^ hash;
  if (at >= covered && ((newer & CHECK_MASK) === 0 || (older & CHECK_MASK) === 0)) consider(at, hash, slot);
  const place = at < takenEnd ? TAKEN_OUT : u32((at - removed) >> STEP_BITS) << 12;
  store<u64>(slot, load<u64>(slot), 8);
  store<i32>(slot, at);
  store<u32>(slot, place | (hash & CHECK_MASK), 4);
}

function consider(at: i32, hash: u32, slot: i32): void {
  let bestGain = 0;
  let bestStart = 0;
  let bestEnd = 0;
  let bestDistance = 0;
  let visible = 0;
  for (let way = slot; way < slot + 16; way += 8) {
    const distance = at - load<i32>(way);
    const note = load<u32>(way, 4);
    if (((note ^ hash) & CHECK_MASK) !== 0 || distance === at || !measure(at, distance)) continue;
    const length = foundEnd - foundStart;
    const seen = note < TAKEN_OUT && at - removed - i32((note >>> 12) << STEP_BITS) < window;
    if (seen && length < LONG_REPEAT * minRepeat) {
      visible = max(visible, length);
      covered = max(covered, foundEnd);
      continue;
    }
    const gain = length + 1 - (abs(distance - lastDistance) < NEARBY ? (minRepeat * 3) / 5 : minRepeat);
    if (gain <= bestGain) continue;
    bestGain = gain;
    bestStart = foundStart;
    bestEnd = foundEnd;
    bestDistance = distance;
  }
  if (2 * bestGain <= visible) return;
  take(bestStart, bestEnd, bestDistance);
  if (bestDistance >= window) resume(bestDistance);
}

/** After a small edit the same source usually goes on, and its distance is then nearly free. */
function resume(distance: i32): void {
  const full = REPEATS + 12 * (MOST_REPEATS - STRETCH / 4);
  for (let at = takenEnd + 1; at < takenEnd + RESUME_WITHIN && at + 4 <= end && listEnd < full; at++) {
    if (!measure(at, distance) || 3 * (foundEnd - foundStart) < minRepeat) continue;
    take(foundStart, foundEnd, distance);
    at = takenEnd;
  }
}

function take(start: i32, stop: i32, distance: i32): void {
  store<i32>(listEnd, start - INPUT);
  store<i32>(listEnd, stop - INPUT, 4);
  store<i32>(listEnd, distance, 8);
  listEnd += 12;
  removed += stop - start;
  takenEnd = covered = stop;
  lastDistance = distance;
}

/** Finds the whole repeat that has the four bytes at `at` in it, if there is one. */
function measure(at: i32, distance: i32): bool {
  if (load<u32>(at) !== load<u32>(at - distance)) return false;
  let stop = at + 4;
  for (; stop < end; stop += 8) {
    const difference = load<u64>(stop) ^ load<u64>(stop - distance);
    if (difference === 0) continue;
    stop += i32(ctz(difference)) >> 3;
    break;
  }
  const earliest = max(takenEnd, INPUT + distance);
  let start = at;
  for (; start > earliest; start -= 8) {
    const difference = load<u64>(start - 8) ^ load<u64>(start - 8 - distance);
    if (difference === 0) continue;
    start -= i32(clz(difference)) >> 3;
    break;
  }
  foundStart = max(start, earliest);
  foundEnd = min(stop, end);
  return true;
}
