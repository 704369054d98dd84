export const EMPTY_CHECKSUM = 0xa55a;

/** The exclusive or of little-endian words. `offset` is how many bytes went into `before`. */
export function uc2Checksum(bytes: Uint8Array, before = EMPTY_CHECKSUM, offset = 0): number {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  let sum = 0;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) sum ^= view.getInt32(at, true);
  for (; at < bytes.length; at++) sum ^= bytes[at]! << (8 * (at & 1));
  sum = (sum ^ (sum >>> 16)) & 0xffff;
  return before ^ (offset % 2 === 0 ? sum : (sum >>> 8) | ((sum & 0xff) << 8));
}
