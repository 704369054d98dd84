import type { BitReader } from './bit-reader.ts';
import { copyBack, type Method } from './decode.ts';
import { MAX_COPY } from './dialects.ts';

/** ARJ's method 4: tokens in fixed codes. It has no state. */
export const fixedCodes: Method = {
  window: 15872,
  longestStep: MAX_COPY,
  startsWithSpaces: false,
  decode(bits: BitReader, out: Uint8Array, start: number, stop: number): number {
    let at = start;
    while (at < stop && bits.ready) {
      const lengthBits = bits.readOnes(7);
      if (lengthBits === 0) {
        out[at++] = bits.read(8);
        continue;
      }
      const length = (1 << lengthBits) + 1 + bits.read(lengthBits);
      const distanceBits = 9 + bits.readOnes(4);
      at = copyBack(out, at, length, (1 << distanceBits) - 511 + bits.read(distanceBits));
    }
    return at;
  },
};
