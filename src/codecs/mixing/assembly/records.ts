// Guesses the length of the records in a table, or of the rows in a picture, from pairs of bytes that recur evenly.
import { PAIR_PLACES } from './layout';
import { byteAt, position, recent } from './past';

const MAX_STRIDE = 16384;

let stride = 4;
/** The offset within the record. */
export let phase = 0;
let candidate = 0;
let support = 0;

/** The byte one record back, or a neighbour of it. */
export function recordByte(offset: i32): u32 {
  return byteAt(position - stride + offset);
}

/** Where the last two records point, under how much the last byte differed from its own record before. */
export function recordTrend(): u32 {
  return ((2 * recordByte(0) - recordByte(-stride)) & 255) | (((u32(recent) - recordByte(-1)) & 255) << 8);
}

export function updateRecords(): void {
  phase = phase + 1 >= stride ? 0 : phase + 1;
  // An entry holds the low half of the pair's last position, and the distance from the one before that.
  const entry = PAIR_PLACES + 4 * (u32(recent) & 0xffff);
  const distance = (position - load<u16>(entry)) & 0xffff;
  const isEven = distance === i32(load<u16>(entry, 2));
  store<u32>(entry, (position & 0xffff) | (distance << 16));
  if (!isEven || distance < 3 || distance > MAX_STRIDE) return;
  if (distance === stride) support = max(support - 1, 0);
  else if (distance !== candidate) {
    candidate = distance;
    support = 0;
  } else if (++support > 2) {
    stride = distance;
    phase = position % distance;
    support = 0;
  }
}
