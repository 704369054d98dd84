import { loadKernel } from './anchors/kernel.ts';

/**
 * The content's features: hashes of 16-byte stretches, picked by their content so that two contents pick the same
 * ones from what they share. At most the `most` smallest, in rising order.
 */
export function sketch(bytes: Uint8Array, featureBits: number, most: number): Uint32Array {
  const room = 8 * most;
  const { kernel, memory, start, end, spare } = loadKernel([bytes], 4 * room);
  // A large content has far more than are kept, so only the smallest are even listed.
  const share = Math.min(1, (1.5 * most * 2 ** featureBits) / (bytes.length + 1));
  const count = kernel.listFeatures(start, end, featureBits, Math.floor(share * 0xffffffff), spare, room);
  const found = new Uint32Array(memory.buffer, spare, count).sort();
  let kept = 0;
  for (let at = 0; at < count && kept < most; at++) {
    if (kept === 0 || found[at] !== found[kept - 1]) found[kept++] = found[at]!;
  }
  return found.slice(0, kept);
}
