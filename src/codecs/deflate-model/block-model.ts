import { DYNAMIC, STORED } from './alphabet.ts';
import {
  type BitCoder,
  checkRecipe,
  codeNumber,
  IS_LAST,
  SLOT_BLOCK_TYPE,
  SLOT_SIZE_HIGH,
  SLOT_SIZE_LOW,
  STOPS_SHORT,
} from './bit-coder.ts';

export interface Outline {
  type: number;
  /** Tokens, or the bytes of a stored block; 0 or more, or ALL_THE_REST. */
  size: number;
  last: number;
}

/** The size of a block that goes to the end of the content. It makes the recipes of most small files the same. */
export const ALL_THE_REST = -1;

/** Stands before a stream's first block. */
export const NO_OUTLINE: Outline = { type: DYNAMIC, size: 0, last: 0 };

export function codeOutline(coder: BitCoder, before: Outline, actual = before): Outline {
  const ended = before.size === ALL_THE_REST ? 3 : 0;
  const type = DYNAMIC - codeNumber(coder, SLOT_BLOCK_TYPE + ended + before.type, DYNAMIC - actual.type);
  checkRecipe(type >= STORED);
  let size = ALL_THE_REST;
  if (!ended && coder(STOPS_SHORT + type * 2 + +(before === NO_OUTLINE), +(actual.size !== ALL_THE_REST))) {
    // zlib and gzip end blocks at a multiple of 4096 tokens, or one before it.
    const stored = +(type === STORED);
    const high = codeNumber(coder, SLOT_SIZE_HIGH + stored, (actual.size + 1) >> 12);
    size = high * 4096 + codeNumber(coder, SLOT_SIZE_LOW + stored, (actual.size + 1) & 4095) - 1;
  }
  const last = size === ALL_THE_REST ? 1 - coder(IS_LAST + ended + type, 1 - actual.last) : 0;
  return { type, size, last };
}
