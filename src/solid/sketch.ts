import { GEAR } from './gear.ts';

const found = new Uint32Array(1 << 14);

/**
 * The content's features: hashes of its 16-byte stretches that happen to be small, so that two contents pick the
 * same ones from what they share. At most the `most` smallest, in rising order.
 */
export function sketch(bytes: Uint8Array, featureBits: number, most: number): Uint32Array {
  // Large contents would give far more than are kept, so their threshold starts lower.
  let threshold = Math.min(2 ** (32 - featureBits), Math.floor((2 ** 32 * 4 * most) / (bytes.length + 1))) | 0;
  let count = 0;
  let hash = 0;
  for (let at = 0; at < bytes.length; at++) {
    hash = ((hash << 2) + GEAR[bytes[at]!]!) | 0;
    if (hash >>> 0 >= threshold) continue;
    found[count++] = hash;
    if (count < found.length) continue;
    count = keepSmallest(count, most);
    if (count === most) threshold = found[most - 1]! | 0;
  }
  return found.slice(0, keepSmallest(count, most));
}

function keepSmallest(count: number, most: number): number {
  found.subarray(0, count).sort();
  let kept = 0;
  for (let at = 0; at < count && kept < most; at++) {
    if (kept === 0 || found[at] !== found[kept - 1]) found[kept++] = found[at]!;
  }
  return kept;
}
