import { damaged } from '../../base/errors.ts';
import { min } from './alphabet.ts';
import { CONTEXTS } from './contexts.ts';

/**
 * Codes one decision and returns it: a writer takes `bit`, a reader ignores it. So one function both writes and reads
 * each part of a recipe. A 0 always means "as predicted".
 */
export type BitCoder = (context: number, bit: number) => number;

/** Reads a part of which the recipe has said that it holds no miss. */
export const AS_PREDICTED: BitCoder = () => 0;

export function checkRecipe(holds: boolean): void {
  if (!holds) throw damaged('the pieces of an unwrapped file do not fit together');
}

/**
 * The binary range coder. `choose` is given the highest value that means 0, and returns the bit; `shift` is given
 * each byte that is settled. A writer ends with a value no less than `low()`.
 */
export function rangeCoder(
  choose: (split: number, bit: number) => number,
  shift: (byte: number) => void,
): [coder: BitCoder, low: () => number] {
  /** The chance of a 1 in 2^-22, less a half, above 10 bits that count the context's uses. */
  const states = new Int32Array(CONTEXTS);
  let low = 0;
  let high = 2 ** 32 - 1;
  const coder: BitCoder = (context, given) => {
    const chance = states[context]! >> 10;
    const uses = states[context]! & 1023;
    const split = low + ((((high - low) * (32768 - ((chance >> 6) | 1))) / 65536) >>> 0);
    const bit = choose(split, given);
    if (bit) low = split + 1;
    else high = split;
    const step = ((((bit ? 0x1fffff : -0x200000) - chance) * 3) / (3 * uses + 4)) | 0;
    states[context] = ((chance + step) << 10) | (uses + +(uses < 511));
    while (low >>> 24 === high >>> 24) {
      shift(low >>> 24);
      low = (low << 8) >>> 0;
      high = ((high << 8) | 255) >>> 0;
    }
    return bit;
  };
  return [coder, () => low];
}

/** Zeros follow the recipe's last byte. */
export function recipeReader(recipe: Uint8Array): BitCoder {
  let value = 0;
  let at = 0;
  const readByte = (): void => {
    value = ((value << 8) | (recipe[at++] ?? 0)) >>> 0;
  };
  while (at < 4) readByte();
  return rangeCoder((split) => +(value > split), readByte)[0];
}

/** The width of `value + 1` in unary, then its bits below the highest. */
export function codeNumber(coder: BitCoder, slot: number, value: number): number {
  let width = 0;
  while (coder(slot * 64 + min(width, 15), +(value + 1 >= 2 << width))) checkRecipe(++width < 30);
  const contexts = slot * 64 + 12 + min(width, 12) * 4;
  let number = 1;
  while (width-- > 0) number = number * 2 + coder(contexts + (number < 4 ? number : 0), ((value + 1) >> width) & 1);
  return number - 1;
}

/** The difference as a number, in the order 0, -1, 1, -2... */
export function codeChange(coder: BitCoder, slot: number, predicted: number, value: number): number {
  const change = value - predicted;
  const folded = codeNumber(coder, slot, (change << 1) ^ (change >> 31));
  return predicted + ((folded >> 1) ^ -(folded & 1));
}
