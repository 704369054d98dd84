// XXH64 with seed 0. The caller puts the input at address 0, a part at a time.

const PRIME1: u64 = ((<u64>0x9e3779b1) << 32) | 0x85ebca87;
const PRIME2: u64 = ((<u64>0xc2b2ae3d) << 32) | 0x27d4eb4f;
const PRIME3: u64 = ((<u64>0x165667b1) << 32) | 0x9e3779f9;
const PRIME4: u64 = ((<u64>0x85ebca77) << 32) | 0xc2b2ae63;
const PRIME5: u64 = ((<u64>0x27d4eb2f) << 32) | 0x165667c5;

let lane1: u64 = PRIME1 + PRIME2;
let lane2: u64 = PRIME2;
let lane3: u64 = 0;
let lane4: u64 = 0 - PRIME1;
let total: u64 = 0;

function round(lane: u64, word: u64): u64 {
  return rotl<u64>(lane + word * PRIME2, 31) * PRIME1;
}

function merge(hash: u64, lane: u64): u64 {
  return (hash ^ round(0, lane)) * PRIME1 + PRIME4;
}

/** `length` is a multiple of 32. */
export function addStripes(length: u32): void {
  for (let at: u32 = 0; at < length; at += 32) {
    lane1 = round(lane1, load<u64>(at));
    lane2 = round(lane2, load<u64>(at, 8));
    lane3 = round(lane3, load<u64>(at, 16));
    lane4 = round(lane4, load<u64>(at, 24));
  }
  total += length;
}

/** Takes the last bytes, fewer than 32, and returns the low half of the hash. */
export function finish(length: u32): u32 {
  let hash = PRIME5;
  if (total > 0) {
    hash = rotl<u64>(lane1, 1) + rotl<u64>(lane2, 7) + rotl<u64>(lane3, 12) + rotl<u64>(lane4, 18);
    hash = merge(merge(merge(merge(hash, lane1), lane2), lane3), lane4);
  }
  hash += total + length;
  let at: u32 = 0;
  for (; at + 8 <= length; at += 8) hash = rotl<u64>(hash ^ round(0, load<u64>(at)), 27) * PRIME1 + PRIME4;
  for (; at + 4 <= length; at += 4) hash = rotl<u64>(hash ^ (<u64>load<u32>(at) * PRIME1), 23) * PRIME2 + PRIME3;
  for (; at < length; at++) hash = rotl<u64>(hash ^ (<u64>load<u8>(at) * PRIME5), 11) * PRIME1;
  hash = (hash ^ (hash >> 33)) * PRIME2;
  hash = (hash ^ (hash >> 29)) * PRIME3;
  return <u32>(hash ^ (hash >> 32));
}
