// Two earlier places that resemble the present one. The main match is the longest found, and is kept through a few
// wrong bytes; the rival is the latest candidate, or the match that the main one displaced.
import { matchShift, matchTable, PLAIN, trail, trailMask } from './layout';
import { byteAt, hash, hashRecent, hashWide, position, recent } from './past';
import { willNeed } from './prefetch';

const POSITION_BITS = 26;
const MIN_LENGTH = 4;
const MAX_VERIFIED = 256;
/** A match is dropped when more than this many of its last 16 bytes were wrong. */
const MAX_MISSES: u32 = 8;

/** The position of the byte that a match predicts; 0 when there is no match. */
export let mainAt = 0;
/** Bytes that have agreed since the last wrong one. */
export let mainLength = 0;
/** A bit for each recent byte, the latest lowest: was it wrong? */
export let mainMisses: u32 = 0;
export let rivalAt = 0;
export let rivalLength = 0;
export let rivalMisses: u32 = 0;

// Hashes of the last 4, 12 and 28 bytes, or 0. Each is looked up one byte later, when its entry has been fetched.
let shortKey: u32 = 0;
let middleKey: u32 = 0;
let longKey: u32 = 0;

/** 0 to 15, finer for short matches. */
export function lengthClass(length: i32): u32 {
  if (length < 4) return length;
  const bits = 31 - clz(length);
  return length < 64 ? 2 * bits + ((length >> (bits - 1)) & 1) : min(6 + bits, 15);
}

/** Where the byte that the main match predicts came from: two bits for each copying, as `leaveTrail` left them. */
export function mainTrail(): u32 {
  return load<u8>(trail + (mainAt & trailMask));
}

/** A byte that differed from its source once is likely to differ again, as a field in a template does. */
function leaveTrail(missed: bool): void {
  const wasCopied = mainAt !== 0 && mainLength >= 8;
  store<u8>(trail + ((position - 1) & trailMask), wasCopied ? (mainTrail() << 2) | 2 | u32(missed) : 1);
}

/** To be called once `byte` has been appended. `resting` says that the gate alone coded it. */
export function updateMatches(byte: u32, resting: bool): void {
  advance(byte);
  if (rivalAt && (mainAt === 0 || (rivalLength > mainLength && popcnt(rivalMisses) <= popcnt(mainMisses)))) swap();
  if (longKey) consider(exchange(longKey));
  if (middleKey) consider(exchange(middleKey));
  if (shortKey) consider(exchange(shortKey));
  makeKeys(resting);
}

function advance(byte: u32): void {
  const mainMissed = byteAt(mainAt) !== byte;
  leaveTrail(mainMissed);
  if (mainAt) {
    mainMisses = (mainMisses << 1) | u32(mainMissed);
    mainLength = mainMissed ? 0 : mainLength + 1;
    mainAt = popcnt(mainMisses & 0xffff) > MAX_MISSES ? 0 : mainAt + 1;
  }
  if (rivalAt) {
    const missed = byteAt(rivalAt) !== byte;
    rivalMisses = (rivalMisses << 1) | u32(missed);
    rivalLength = missed ? 0 : rivalLength + 1;
    rivalAt = popcnt(rivalMisses & 0xffff) > MAX_MISSES ? 0 : rivalAt + 1;
  }
}

function swap(): void {
  const at = mainAt;
  const length = mainLength;
  const misses = mainMisses;
  mainAt = rivalAt;
  mainLength = rivalLength;
  mainMisses = rivalMisses;
  rivalAt = at;
  rivalLength = length;
  rivalMisses = misses;
}

function consider(candidate: u32): void {
  const at = i32(candidate) + 1;
  // Unsigned, so that an empty entry is out of range too.
  if (candidate - 1 >= u32(position - 2) || at === mainAt || at === rivalAt) return;
  const length = agreement(at);
  if (length < MIN_LENGTH) return;
  const leads = mainAt === 0 || length > mainLength;
  if (!leads && rivalAt && length < min(rivalLength, 16)) return;
  rivalAt = at;
  rivalLength = length;
  rivalMisses = 0;
  if (leads) swap();
}

/** How many bytes before `at` equal those before the present position. */
function agreement(at: i32): i32 {
  for (let length = 0; length < MAX_VERIFIED; length += 8) {
    const difference = load<u64>(PLAIN - 8 + at - length) ^ load<u64>(PLAIN - 8 + position - length);
    if (difference) return length + i32(clz(difference) >> 3);
  }
  return MAX_VERIFIED;
}

/** The longer keys are sampled by content, so that two copies of a passage pick the same places. */
function makeKeys(resting: bool): void {
  const last12 = hash(hashWide(recent), load<u32>(PLAIN - 12 + position)) * 0x2c9277b5;
  shortKey = resting || mainLength > 16 ? 0 : announce(hashRecent(4));
  middleKey = resting || last12 & 256 ? 0 : announce(last12);
  longKey = 0;
  if ((last12 >> 12) & 7) return;
  const older = load<u64>(PLAIN - 20 + position) + rotl<u64>(load<u64>(PLAIN - 28 + position) * 0x2c9277b5, 29);
  longKey = announce(hash(last12, hashWide(older)));
}

function announce(key: u32): u32 {
  willNeed(matchTable + ((key >> matchShift) << 2));
  return key;
}

/** Enters the last position under `key`. Returns the one that it replaces, with high bits set if its key differed. */
function exchange(key: u32): u32 {
  const entry = matchTable + ((key >> matchShift) << 2);
  const check = key << POSITION_BITS;
  const earlier = load<u32>(entry) ^ check;
  store<u32>(entry, check | (position - 1));
  return earlier;
}
