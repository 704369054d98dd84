// WebAssembly has no prefetch. Reading a list of addresses, with no branch on what they hold, overlaps their cache
// misses, which would otherwise take most of the time. Nothing here changes what is coded.
import { NEEDED } from './layout';

const CAPACITY: u32 = 32;

let end: u32 = 0;

export function willNeed(address: u32): void {
  store<u32>(end, address, NEEDED);
  end += 4;
}

export function prefetch(): void {
  let sum = 0;
  // Four at a time; the addresses past the end are stale but valid.
  for (let at: u32 = 0, count = end; at < count; at += 16) {
    sum |= load<u8>(load<u32>(at, NEEDED)) | load<u8>(load<u32>(at, NEEDED + 4));
    sum |= load<u8>(load<u32>(at, NEEDED + 8)) | load<u8>(load<u32>(at, NEEDED + 12));
  }
  // Stored only so that the reads are not optimised away.
  store<i32>(NEEDED + 4 * (CAPACITY - 1), sum);
  end = 0;
}
