import { ANCHORS, STRETCH } from './memory';

/** How many bytes, from an anchor on, its hash covers. */
export const HASHED: i32 = 16;

/** All ones in each lane whose six bytes hash below the limit. */
function picks(at: i32, limit: v128): v128 {
  const first = i32x4.mul(v128.load(at), i32x4.splat(0x2f0b4c47));
  const second = i32x4.mul(v128.load(at, 2), i32x4.splat(0x1b873593));
  return i32x4.lt_s(i32x4.add(first, second), limit);
}

function hashAt(at: i32): u32 {
  const first = load<u64>(at) * 0x1f83d9abfb41b;
  const both = (first ^ (first >>> 32) ^ load<u64>(at, 8)) * 0x13198a2e03707;
  return u32((((both ^ (both >>> 29)) + 1) * 0x1a4093822299f) >>> 32);
}

/**
 * Lists the anchors from `from` up to `to`, at most a stretch on, and returns the list's end. About one position in
 * 2^bits is one, by its content alone, so that equal content has its anchors in the same places.
 */
export function listAnchors(from: i32, to: i32, bits: i32): i32 {
  const limit = i32x4.splat(i32.MIN_VALUE + (1 << (32 - bits)));
  let list = ANCHORS;
  let last: u32 = 0;
  for (let at = from; at < to; at += 16) {
    const even = v128.bitselect(picks(at, limit), picks(at + 1, limit), i16x8.splat(0xff));
    const odd = v128.bitselect(picks(at + 2, limit), picks(at + 3, limit), i16x8.splat(0xff));
    let found = i8x16.bitmask(v128.bitselect(even, odd, i32x4.splat(0xffff)));
    if (to - at < 16) found &= (1 << (to - at)) - 1;
    for (; found !== 0; found &= found - 1) {
      const anchor = at + ctz(found);
      const hash = hashAt(anchor);
      store<i32>(list, anchor);
      store<u32>(list, hash, 4);
      // A run of one byte may be all anchors; one will do.
      list += i32(hash !== last) << 3;
      last = hash;
    }
  }
  return list;
}

/** One in place of none, for a run or a short cycle that happens to have no anchor. */
export function atLeastOne(list: i32, from: i32): i32 {
  if (list > ANCHORS) return list;
  store<i32>(list, from);
  store<u32>(list, hashAt(from), 4);
  return list + 8;
}

/** Writes to `out` the hashes of the anchors that are at most `limit`, `room` of them at most. Returns how many. */
export function listFeatures(from: i32, end: i32, bits: i32, limit: u32, out: i32, room: i32): i32 {
  let count = 0;
  for (let at = from; at < end - HASHED; at += STRETCH) {
    const last = listAnchors(at, min(at + STRETCH, end - HASHED), bits);
    for (let anchor = ANCHORS; anchor < last && count < room; anchor += 8) {
      const hash = load<u32>(anchor, 4);
      store<u32>(out + (count << 2), hash);
      count += i32(hash <= limit);
    }
  }
  return count;
}

/** The first anchor before `end` whose hash is at most `limit`, or else `end`. */
export function findCut(from: i32, end: i32, bits: i32, limit: u32): i32 {
  for (let at = from; at < end - HASHED; at += STRETCH) {
    const last = listAnchors(at, min(at + STRETCH, end - HASHED), bits);
    for (let anchor = ANCHORS; anchor < last; anchor += 8) {
      if (load<u32>(anchor, 4) <= limit) return load<i32>(anchor);
    }
  }
  return end;
}
