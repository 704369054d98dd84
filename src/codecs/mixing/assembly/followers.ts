// Remembers which bytes came after each pair of bytes.
import { FOLLOWERS } from './layout';
import { recent } from './past';

export function updateFollowers(byte: u32): void {
  const entry = FOLLOWERS + 2 * (u32(recent >> 8) & 0xffff);
  store<u16>(entry, (u32(load<u16>(entry)) << 8) | byte);
}

/** The two bytes that last followed the latest pair. */
export function followers(): u32 {
  return load<u16>(2 * (u32(recent) & 0xffff), FOLLOWERS);
}
