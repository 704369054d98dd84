// Two earlier places that resemble the present one. The main match is the longest found, and is kept through a few
// wrong bytes; the rival is the latest candidate, or the match that the main one displaced.
import { matchShift, matchTable, P, PLAIN, trail, trailMask } from './layout';
import { byteAt, hash, hashRecent, hashWide, position, recent } from './past';

const POSITION_BITS = 26;
const POSITION_MASK: u32 = (1 << POSITION_BITS) - 1;
const MAX_VERIFIED = 256;

/** The position of the byte that a match predicts; 0 when there is no match. */
export let mainAt = 0;
/** Bytes that have agreed since the last wrong one. */
export let mainLength = 0;
/** A bit for each recent byte, the latest lowest: was it wrong? */
export let mainMisses: u32 = 0;
export let rivalAt = 0;
export let rivalLength = 0;
export let rivalMisses: u32 = 0;

// Candidates are weighed one byte after they are read from the table, so that nothing waits for the read.
let shortCandidate: u32 = 0;
let middleCandidate: u32 = 0;
let longCandidate: u32 = 0;

/** 0 to 15, finer for short matches. */
export function lengthClass(length: i32): u32 {
  if (length < 4) return length;
  const bits = 31 - clz(length);
  return length < 64 ? 2 * bits + ((length >> (bits - 1)) & 1) : min(6 + bits, 15);
}

/** How the matches fared when the byte that the main match predicts was itself coded. */
export function mainTrail(): u32 {
  return load<u8>(trail + (mainAt & trailMask));
}

/** To be called once `byte` has been appended. */
export function updateMatches(byte: u32): void {
  const mainMissed = byteAt(mainAt) !== byte;
  const mark = mainAt === 0 || mainLength < 8 ? 1 : mainMissed ? 3 : 2;
  store<u8>(trail + ((position - 1) & trailMask), mark === 1 ? 1 : (mainTrail() << 2) | mark);
  if (mainAt) {
    mainMisses = (mainMisses << 1) | u32(mainMissed);
    mainLength = mainMissed ? 0 : mainLength + 1;
    mainAt = popcnt(mainMisses & 0xffff) > u32(8 + P(9)) ? 0 : mainAt + 1;
  }
  if (rivalAt) {
    const missed = byteAt(rivalAt) !== byte;
    rivalMisses = (rivalMisses << 1) | u32(missed);
    rivalLength = missed ? 0 : rivalLength + 1;
    rivalAt = popcnt(rivalMisses & 0xffff) > u32(8 + P(9)) ? 0 : rivalAt + 1;
  }
  if (rivalAt && (mainAt === 0 || (rivalLength > mainLength && popcnt(rivalMisses) <= popcnt(mainMisses)))) swap();
  consider(longCandidate);
  consider(middleCandidate);
  consider(shortCandidate);
  findCandidates();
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
  if (candidate - 1 >= POSITION_MASK || at === mainAt || at === rivalAt) return;
  const length = agreement(at);
  if (length < 4) return;
  const leads = mainAt === 0 || length > mainLength + P(10);
  if (!leads && rivalAt && length < min(rivalLength, 16 + P(11))) return;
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

function findCandidates(): void {
  const last8 = hashWide(recent);
  const last12 = hash(last8, load<u32>(PLAIN - 12 + position));
  shortCandidate = exchange(hashRecent(4 + P(12)));
  middleCandidate = exchange(last12 * 0x2c9277b5);
  longCandidate = 0;
  if ((last12 >> 12) & 3) return;
  const older = load<u64>(PLAIN - 20 + position) + rotl<u64>(load<u64>(PLAIN - 28 + position) * 0x2c9277b5, 29);
  longCandidate = exchange(hash(last12, hashWide(older)));
}

/** Enters the present position under `key`. Returns the one that it replaces, with high bits set if its key differed. */
function exchange(key: u32): u32 {
  const entry = matchTable + ((key >> matchShift) << 2);
  const check = key << POSITION_BITS;
  const earlier = load<u32>(entry) ^ check;
  store<u32>(entry, check | (position & POSITION_MASK));
  return earlier;
}
