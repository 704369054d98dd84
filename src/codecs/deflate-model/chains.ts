import { imul, MAX_DISTANCE, MAX_LENGTH, max, min } from './alphabet.ts';
import { checkRecipe } from './bit-coder.ts';
import { MULTIPLIER, NO_LINK, RANK_STEPS, RING, SPARE_STEPS, STEPS_PER_BYTE, TRIPLES } from './chain-sizes.ts';
import { HASH_CHROMIUM, HASH_GO, HASH_LIBDEFLATE, HASH_ZLIB, HASH_ZLIB_NG, type Settings } from './settings.ts';

// All streams share these tables. Each stamps its positions from beyond the reach of the one before, so that a small
// stream has nothing to clear. So only the latest chains may be used.
const heads = new Int32Array(TRIPLES * 2);
/**
 * By position: how far back the one before it in its chain lies. From TRIPLES on, the same for libdeflate's second
 * table, which holds one position for each hash of three bytes.
 */
const links = new Uint16Array(TRIPLES * 2);
let latestStamp = 0;

export type Chains = [
  /** The token of the best match longer than `toBeat`, which is at least 2, among `tries` candidates; or 0. */
  search: (at: number, toBeat: number, tries: number) => number,
  /**
   * Numbers the chain's matches of at least `length` bytes from 1, and stops at the given rank or distance. Returns
   * the other of the two, or 0 if the chain has no such match.
   */
  ranked: (at: number, length: number, rank: number, distance: number) => number,
  /** Leaves the positions after `at` and before `end` out of the chains, unless they are in already. */
  skip: (at: number, end: number) => void,
];

/** The hash chains in which an encoder looks for matches, if it knows nothing before `start`. */
export function hashChains(content: Uint8Array, { hash, hashBits, reach, nice }: Settings, start: number): Chains {
  if (latestStamp > 2 ** 29) {
    heads.fill(0);
    latestStamp = 0;
  }
  const origin = latestStamp + NO_LINK - start;
  const size = content.length;
  const view = new DataView(content.buffer, content.byteOffset);
  const word = (at: number): number => view.getInt32(at, true);
  const shift = ((hashBits + 2) / 3) | 0;
  // Only Go can match the very first byte: to zlib, position 0 means "none".
  const first = start + +(hash !== HASH_GO);
  const end = size - (hash === HASH_ZLIB ? 2 : hash === HASH_LIBDEFLATE ? 4 : 3);
  let entered = first;
  let steps = 0;

  const keyAt = (at: number): number => {
    if (hash === HASH_ZLIB) return (((content[at]! << shift) ^ content[at + 1]!) << shift) ^ content[at + 2]!;
    if (hash === HASH_CHROMIUM) return imul(word(at) + 1, 66521) >>> 16;
    return (
      imul(view.getInt32(at, hash !== HASH_GO), hash === HASH_ZLIB_NG ? 0x9e3779b1 : MULTIPLIER) >>> (32 - hashBits)
    );
  };

  const link = (at: number, table: number, key: number): void => {
    links[table + (at & RING)] = min(origin + at - heads[table + key]!, NO_LINK);
    heads[table + key] = origin + at;
  };

  /** Enters the positions up to and including `last`, and returns that one's link in the table. */
  const enter = (last: number, table: number): number => {
    if (last < first || last >= end) return NO_LINK;
    checkRecipe(steps < SPARE_STEPS + (last - start) * STEPS_PER_BYTE);
    for (let at = entered; at <= last; at++) {
      link(at, 0, keyAt(at) & ((1 << hashBits) - 1));
      if (hash === HASH_LIBDEFLATE) link(at, TRIPLES, imul(word(at) & 0xffffff, MULTIPLIER) >>> 17);
    }
    entered = max(entered, last + 1);
    latestStamp = origin + entered;
    return links[table + (last & RING)]!;
  };

  const matchLength = (at: number, distance: number, limit: number): number => {
    let length = 0;
    while (length + 4 <= limit && word(at + length) === word(at + length - distance)) length += 4;
    while (length < limit && content[at + length] === content[at + length - distance]) length++;
    return length;
  };

  const search: Chains[0] = (at, toBeat, tries) => {
    const limit = min(MAX_LENGTH, size - at);
    let distance = enter(at, 0);
    let best = toBeat;
    let token = 0;
    if (hash === HASH_LIBDEFLATE && best < 3) {
      const near = enter(at, TRIPLES);
      if (near < MAX_DISTANCE && matchLength(at, near, 3) > 2) token = (near << 9) | ++best;
    }
    if (best >= limit || distance > min(reach, MAX_DISTANCE)) return token;
    let ending = view.getUint16(at + best - 1, true);
    let tried = 0;
    while (tried++ < tries) {
      if (view.getUint16(at + best - 1 - distance, true) === ending) {
        const length = matchLength(at, distance, limit);
        if (length > best) {
          best = length;
          token = (distance << 9) | length;
          if (length >= min(nice, limit)) break;
          ending = view.getUint16(at + best - 1, true);
        }
      }
      distance += links[(at - distance) & RING]!;
      if (distance >= reach) break;
    }
    steps += tried;
    return token;
  };

  const ranked: Chains[1] = (at, length, wantedRank, wantedDistance) => {
    const last = at + length - 1;
    for (let distance = enter(at, 0), rank = 0, left = RANK_STEPS; left-- > 0 && distance <= MAX_DISTANCE; steps++) {
      if (content[last - distance] === content[last] && matchLength(at, distance, length) === length) {
        if (++rank === wantedRank) return distance;
        if (distance === wantedDistance) return rank;
      }
      distance += links[(at - distance) & RING]!;
    }
    return 0;
  };

  const skip: Chains[2] = (at, to) => {
    enter(at, 0);
    entered = max(entered, to);
  };

  return [search, ranked, skip];
}
