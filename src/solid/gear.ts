/**
 * A random number for each byte. In the rolling hash `(hash << n) + GEAR[byte]`, a byte has been shifted out
 * after 32 / n steps, so the high bits depend on just that many bytes.
 */
export const GEAR: Int32Array = Int32Array.from({ length: 256 }, (_, byte) => scramble(byte + 1));

export function scramble(value: number): number {
  let mixed = Math.imul(value ^ (value >>> 16), 0x7feb352d);
  mixed = Math.imul(mixed ^ (mixed >>> 15), 0x846ca68b);
  return mixed ^ (mixed >>> 16);
}
