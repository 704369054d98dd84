import { sum } from '../../base/sum.ts';
import { loadKernel } from '../anchors/kernel.ts';
import { RepeatList } from './repeat-list.ts';

export interface RepeatSettings {
  window: number;
  minRepeat: number;
  anchorBits: number;
}

/** 16 MiB of table. */
const MOST_SLOT_BITS = 20;

/**
 * Joins the pieces, and takes out the repeats that a compressor with this window would miss; undefined if that
 * gains nothing.
 */
export function removeFarRepeats(
  pieces: readonly Uint8Array[],
  { window, minRepeat, anchorBits }: RepeatSettings,
): Buffer | undefined {
  const length = sum(pieces, (piece) => piece.length);
  if (length <= window) return undefined;
  const slotBits = Math.min(MOST_SLOT_BITS, 32 - Math.clz32((length >>> (anchorBits + 1)) | 255));
  const { kernel, memory, start, end, spare } = loadKernel(pieces, 16 << slotBits);
  kernel.beginRepeats(length, spare, slotBits, anchorBits, window, minRepeat);
  const repeats = new RepeatList();
  const found = new Int32Array(memory.buffer, kernel.REPEATS.value);
  for (let count = kernel.findRepeats(); count >= 0; count = kernel.findRepeats()) {
    for (let at = 0; at < 3 * count; at += 3) repeats.add(found[at]!, found[at + 1]!, found[at + 2]!);
  }
  return repeats.encode(memory.subarray(start, end));
}
