import { damaged } from '../../base/errors.ts';

/**
 * Codes one decision and returns it: a writer takes `bit`, a reader ignores it. So one function both writes and reads
 * each part of a recipe. A 0 always means "as predicted".
 */
export type BitCoder = (context: number, bit: number) => number;

/** Reads a part of which the recipe has said that it holds no miss. */
export const AS_PREDICTED: BitCoder = () => 0;

// Each slot is 64 contexts: those of one number, or single decisions.
export const SLOT_FLAGS = 0;
export const SLOT_SETTING = 1;
export const SLOT_BLOCK_TYPE = 2;
export const SLOT_SIZE_HIGH = 8;
export const SLOT_SIZE_LOW = 10;
export const SLOT_PADDING = 12;
export const SLOT_TOKEN_MODE = 13;
export const SLOT_TREE_COUNT = 14;
export const SLOT_RUN = 15;
export const SLOT_CODE_LENGTH = 19;
export const SLOT_DISTANCE = 31;
export const SLOT_RANK = 32;
export const SLOT_LENGTH = 38;
export const SLOT_MISS = 62;
const SLOTS = 80;

// Single decisions, in SLOT_FLAGS.
export const NEW_SETTINGS = 0;
export const TREES_MISSED = 1;
export const IS_LONG_SPELLING = 2;
export const STOPS_SHORT = 3;
export const IS_LAST = 9;
export const NEW_SETTING = 21;
export const IS_LITERAL = 40;

export function checkRecipe(holds: boolean): void {
  if (!holds) throw damaged('the pieces of an unwrapped file do not fit together');
}

/** The state that the range coder's writer and reader share: an interval, and the odds in each context. */
export class Interval {
  low = 0;
  high = 0xffffffff;
  /** The chance of a 1 in 2^-22, less a half, above 10 bits that count the context's uses. */
  readonly #states = new Int32Array(SLOTS * 64);

  /** The highest value that means 0. */
  split(context: number): number {
    const chanceOfOne = ((this.#states[context]! >> 16) + 32768) | 1;
    return this.low + Math.floor(((this.high - this.low) * (65536 - chanceOfOne)) / 65536);
  }

  take(context: number, split: number, bit: number): void {
    if (bit) this.low = split + 1;
    else this.high = split;
    const chance = this.#states[context]! >> 10;
    const uses = this.#states[context]! & 1023;
    const step = ((((bit ? 0x1fffff : -0x200000) - chance) * 3) / (3 * uses + 4)) | 0;
    this.#states[context] = ((chance + step) << 10) | Math.min(uses + 1, 511);
  }

  /** Drops the top byte and returns it if both ends agree on it; else -1. */
  shift(): number {
    const byte = this.low >>> 24;
    if (byte !== this.high >>> 24) return -1;
    this.low = (this.low << 8) >>> 0;
    this.high = ((this.high << 8) | 255) >>> 0;
    return byte;
  }
}

/** Zeros follow the recipe's last byte. */
export function recipeReader(recipe: Uint8Array): BitCoder {
  const interval = new Interval();
  let value = 0;
  let at = 0;
  const readByte = (): void => {
    value = ((value << 8) | (recipe[at++] ?? 0)) >>> 0;
  };
  while (at < 4) readByte();
  return (context) => {
    const split = interval.split(context);
    const bit = +(value > split);
    interval.take(context, split, bit);
    while (interval.shift() >= 0) readByte();
    return bit;
  };
}

/** The width of `value + 1` in unary, then its bits below the highest. */
export function codeNumber(coder: BitCoder, slot: number, value: number): number {
  let width = 0;
  while (coder(slot * 64 + Math.min(width, 15), +(value + 1 >= 2 << width))) checkRecipe(++width < 30);
  const contexts = slot * 64 + 12 + Math.min(width, 12) * 4;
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
