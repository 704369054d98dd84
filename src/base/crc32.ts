export { crc32 } from 'node:zlib';

const POLYNOMIAL = 0xedb88320;

/** The product of two polynomials modulo the CRC's, in its reflected bit order. */
function multiply(a: number, b: number): number {
  let product = 0;
  for (let rest = a | 0, term = b; rest !== 0; rest <<= 1) {
    if (rest < 0) product ^= term;
    term = (term >>> 1) ^ (term & 1 ? POLYNOMIAL : 0);
  }
  return product;
}

/** x to the power of 8 × 2^n. */
const BYTE_SHIFTS = [0x00800000];
for (let last = 0x00800000; BYTE_SHIFTS.length < 54; BYTE_SHIFTS.push(last)) last = multiply(last, last);

/** The CRC-32 of two pieces joined, from that of each. */
export function joinCrc32(first: number, second: number, secondLength: number): number {
  let shifted = first;
  for (let rest = secondLength, n = 0; rest > 0; rest = Math.floor(rest / 2), n++) {
    if (rest % 2 === 1) shifted = multiply(BYTE_SHIFTS[n] as number, shifted);
  }
  return (shifted ^ second) >>> 0;
}
