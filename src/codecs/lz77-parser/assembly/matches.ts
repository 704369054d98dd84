import { CHAIN, HASH3_BITS, HASH4_BITS, HEAD3, HEAD4, INPUT, MATCHES_EACH } from './memory';

let window: i32 = 0;
let chainMask: i32 = 0;

export function resetMatches(windowBytes: i32): void {
  window = windowBytes;
  chainMask = (1 << (32 - clz(windowBytes - 1))) - 1;
  memory.fill(HEAD3, 0, CHAIN - HEAD3);
}

function slot3(word: u32): u32 {
  return (((word << 8) * 0x9e3779b1) >>> (32 - HASH3_BITS)) << 2;
}

function slot4(word: u32): u32 {
  return ((word * 0x9e3779b1) >>> (32 - HASH4_BITS)) << 2;
}

/** Lets later searches find the positions from `from` up to `to`. */
export function remember(from: i32, to: i32): void {
  const mask = chainMask;
  for (let at = from; at < to; at++) {
    const word = load<u32>(at);
    const slot = slot4(word);
    store<i32>(slot3(word), at, HEAD3);
    store<i32>((at & mask) << 2, load<i32>(slot, HEAD4), CHAIN);
    store<i32>(slot, at, HEAD4);
  }
}

function matchLength(from: i32, at: i32, limit: i32): i32 {
  for (let length = 4; length < limit; length += 8) {
    const difference = load<u64>(from + length) ^ load<u64>(at + length);
    if (difference !== 0) return min(length + (i32(ctz(difference)) >> 3), limit);
  }
  return limit;
}

/**
 * Writes copy tokens for `at` to `list`, each longer than the one before and than `known`, and returns their end.
 * Tries at most `depth` places, and remembers `at`.
 */
export function findMatches(at: i32, limit: i32, known: i32, depth: i32, list: i32): i32 {
  const word = load<u32>(at);
  const oldest = max(at - window, INPUT);
  const mask = chainMask;
  const slot = slot4(word);
  const previous = load<i32>(slot, HEAD4);
  const near = load<i32>(slot3(word), HEAD3);
  let end = list;
  if (known < 3 && limit >= 3 && near >= oldest && (load<u32>(near) ^ word) << 8 === 0) {
    store<u32>(end, (3 << 16) | (at - near - 1));
    end += 4;
  }
  let best = max(known, 3);
  let last = load<u32>(at + best - 3);
  // The chain that is followed is that of the four bytes at this offset in the match.
  let offset = 0;
  for (let from = previous, left = best < limit ? depth : 0; from >= oldest && left > 0; left--) {
    if (load<u32>(from + best - 3) === last && load<u32>(from) === word) {
      const length = matchLength(from, at, limit);
      if (length > best) {
        best = length;
        if (end - list === 4 * MATCHES_EACH) end -= 4;
        store<u32>(end, (best << 16) | (at - from - 1));
        end += 4;
        if (best === limit) break;
        last = load<u32>(at + best - 3);
        // A longer match must hold the four bytes that end where this one failed, and they are usually far rarer.
        if (best - 3 < at - from) {
          offset = best - 3;
          from = load<i32>(slot4(last), HEAD4) - offset;
          continue;
        }
      }
    }
    from = load<i32>(((from + offset) & mask) << 2, CHAIN) - offset;
  }
  store<i32>(slot3(word), at, HEAD3);
  store<i32>((at & mask) << 2, previous, CHAIN);
  store<i32>(slot, at, HEAD4);
  return end;
}
