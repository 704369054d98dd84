// The range coder's contexts. A slot is 64 of them: those of one number, or single decisions.

export const SLOT_SETTING = 1;
export const SLOT_BLOCK_TYPE = 2;
export const SLOT_SIZE_HIGH = 8;
export const SLOT_SIZE_LOW = 10;
export const SLOT_PADDING = 12;
export const SLOT_TOKEN_MODE = 13;
export const SLOT_TREE_COUNT = 14;
export const SLOT_RUN = 15;
export const SLOT_CODE_LENGTH = 18;
export const SLOT_DISTANCE = 28;
export const SLOT_RANK = 29;
export const SLOT_LENGTH = 35;
export const CONTEXTS = 5120;

// Single decisions, in slot 0.
export const NEW_SETTINGS = 0;
export const TREES_MISSED = 1;
export const IS_LONG_SPELLING = 2;
export const FORGETS = 3;
export const STOPS_SHORT = 4;
export const GOES_ON = 10;
export const NEW_SETTING = 16;
export const IS_LITERAL = 32;

/** "Is this token a miss", in a block with few misses. The contexts of a block with many lie above it. */
export const IS_MISS = 3648;

// How a block says where its misses are.
export const NO_MISSES = 0;
export const FEW_MISSES = 1;
export const MANY_MISSES = 2;

/** The size of a block that goes to the end of the content. It makes the recipes of most small files the same. */
export const ALL_THE_REST = -1;
