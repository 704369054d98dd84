import { DYNAMIC, STORED } from './alphabet.ts';
import { type BitCoder, checkRecipe, codeNumber } from './bit-coder.ts';
import {
  ALL_THE_REST,
  GOES_ON,
  NEW_SETTING,
  NEW_SETTINGS,
  SLOT_BLOCK_TYPE,
  SLOT_SETTING,
  SLOT_SIZE_HIGH,
  SLOT_SIZE_LOW,
  STOPS_SHORT,
} from './contexts.ts';
import { FIRST_SETTINGS, HASH_GO, type Settings, TIES_BRANCH } from './settings.ts';

const FIELDS = Object.keys(FIRST_SETTINGS) as (keyof Settings)[];
const HIGHEST = [HASH_GO, 17, 32769, 4096, 258, 258, 258, 2, 258, 2, 258, 32768, TIES_BRANCH];

/** Codes a stream's settings as changes to those before. Passing the same object twice says that there are none. */
export function codeSettings(coder: BitCoder, before: Settings, actual = before): Settings {
  const settings = { ...before };
  if (coder(NEW_SETTINGS, +(actual !== before))) {
    FIELDS.forEach((field, index) => {
      if (coder(NEW_SETTING + index, +(actual[field] !== before[field]))) {
        settings[field] = codeNumber(coder, SLOT_SETTING, actual[field]);
      }
      checkRecipe(settings[field] <= HIGHEST[index]!);
    });
  }
  checkRecipe(settings.shortest > 2);
  return settings;
}

/** A block's size is its tokens, or its bytes if it is stored, or ALL_THE_REST. */
export type Outline = [type: number, size: number, last: number];

/** Stands before a stream's first block. */
export const NO_OUTLINE: Outline = [DYNAMIC, 0, 0];

export function codeOutline(coder: BitCoder, before: Outline, [realType, realSize, realLast] = before): Outline {
  const [typeBefore, sizeBefore] = before;
  const ended = sizeBefore === ALL_THE_REST ? 3 : 0;
  const type = DYNAMIC - codeNumber(coder, SLOT_BLOCK_TYPE + ended + typeBefore, DYNAMIC - realType);
  checkRecipe(type >= STORED);
  if (ended || !coder(STOPS_SHORT + type * 2 + +(before === NO_OUTLINE), +(realSize !== ALL_THE_REST))) {
    return [type, ALL_THE_REST, 1 - coder(GOES_ON + ended + type, 1 - realLast)];
  }
  // zlib and gzip end blocks at a multiple of 4096 tokens, or one before it.
  const stored = +(type === STORED);
  const high = codeNumber(coder, SLOT_SIZE_HIGH + stored, (realSize + 1) >> 12);
  return [type, high * 4096 + codeNumber(coder, SLOT_SIZE_LOW + stored, (realSize + 1) & 4095) - 1, 0];
}
