// The same code in two programs differs in the addresses that it holds. This guesses an address from the one at the
// main match, by how far its neighbours had moved.
import { MOVES, PLAIN } from './layout';
import { mainAt } from './matches';
import { position, recent } from './past';

const ADDRESS_BYTES: u32 = 3;

/** Bytes left of the address being coded, which the branch filter stores high byte first. */
let left: u32 = 0;
/** The address at the match. */
export let source: u32 = 0;
let asNeighbours: u32 = 0;
let asCode: u32 = 0;

function addressAt(at: i32): u32 {
  return bswap<u32>(load<u32>(PLAIN + at)) >> 8;
}

function moveEntry(): u32 {
  return MOVES + 4 * (source >> 8);
}

export function updateRelocation(byte: u32): void {
  if (left) {
    if (--left === 0) store<u32>(moveEntry(), addressAt(position - ADDRESS_BYTES) - source);
    return;
  }
  const previous = u32(recent >> 8) & 255;
  const isRelative = (byte & 0xc7) === 5 && (previous === 0x8d || previous === 0x8b || previous === 0x89);
  if (mainAt === 0 || (byte !== 0xe8 && !isRelative)) return;
  left = ADDRESS_BYTES;
  source = addressAt(mainAt);
  asNeighbours = source + load<u32>(moveEntry());
  asCode = source + position - mainAt;
}

export function isInAddress(): bool {
  return left !== 0;
}

/** The next byte of a guessed address, and whether the bytes before it were right. */
function nextOf(guess: u32): u32 {
  const done = 8 * (ADDRESS_BYTES - left);
  const wasRight = (((guess >> (8 * left)) ^ u32(recent)) & ((1 << done) - 1)) === 0;
  return ((guess >> (8 * left - 8)) & 255) | (u32(wasRight) << 8) | (left << 9);
}

export function guessByNeighbours(): u32 {
  return nextOf(asNeighbours);
}

export function guessByCode(): u32 {
  return nextOf(asCode);
}
