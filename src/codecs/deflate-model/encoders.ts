import { MAX_DISTANCE, MAX_LENGTH } from './alphabet.ts';
import {
  FIRST_SETTINGS,
  HASH_CHROMIUM,
  HASH_GO,
  HASH_LIBDEFLATE,
  HASH_ZLIB_NG,
  type Settings,
  TIES_BRANCH,
  TIES_LEAF,
} from './settings.ts';

// The settings of known encoders. Recipes spell settings out, so these lists may change freely.

function greedy(insert: number, nice: number, chain: number): Settings {
  return { ...FIRST_SETTINGS, chain, nice, lazy: 0, insert, far: MAX_DISTANCE };
}

function lazy(good: number, lazy: number, nice: number, chain: number): Settings {
  return { ...FIRST_SETTINGS, chain, nice, lazy, good };
}

export const ZLIB_FASTEST = greedy(4, 8, 4);
export const ZLIB_DEFAULT = FIRST_SETTINGS;
export const ZLIB_BEST = lazy(32, 258, 258, 4096);

/** Also GNU gzip, Info-ZIP and Java. The levels are 6, 9, 1, 2, 3, 4, 5, 7 and 8: the likeliest first. */
export const ZLIB: Settings[] = [
  ZLIB_DEFAULT,
  ZLIB_BEST,
  ZLIB_FASTEST,
  greedy(5, 16, 8),
  greedy(6, 32, 32),
  lazy(4, 4, 16, 16),
  lazy(8, 16, 32, 32),
  lazy(8, 32, 128, 256),
  lazy(32, 128, 258, 1024),
];

/** zlib's strategies Z_RLE and Z_HUFFMAN_ONLY. */
export const RUNS_ONLY: Settings = { ...greedy(MAX_LENGTH, MAX_LENGTH, 1), reach: 1 };
export const LITERALS_ONLY: Settings = greedy(MAX_LENGTH, MAX_LENGTH, 0);

/** Word, Excel and PowerPoint, where they do not use zlib's level 1. */
export const OFFICE: Settings = { ...lazy(4, 4, MAX_LENGTH, 32), hashBits: 14 };

/** Also Node. */
export const CHROMIUM: Settings[] = ZLIB.map((level) => ({ ...level, hash: HASH_CHROMIUM }));

const GO = ZLIB.map((level) => ({
  ...level,
  hash: HASH_GO,
  hashBits: 17,
  reach: MAX_DISTANCE + 1,
  good: MAX_LENGTH,
  shortest: 4,
  far: 4096,
  ties: TIES_BRANCH,
}));

/** It hashes as libdeflate does, and skips ahead where it finds nothing, which costs some misses. */
const GO_FASTEST: Settings = { ...GO[2]!, hash: HASH_LIBDEFLATE, hashBits: 14, chain: 1, insert: 0, tail: 1 };

/** Its levels 3 to 6 parse in a way of their own, which these only come near. */
const ZLIB_NG = [
  greedy(MAX_LENGTH, 8, 4),
  greedy(MAX_LENGTH, 32, 24),
  greedy(MAX_LENGTH, 128, 128),
  ...ZLIB.slice(7),
].map((level) => ({ ...level, hash: HASH_ZLIB_NG, hashBits: 16, shortest: 4 }));

/** The encoders that never write a match of three bytes. */
export const FOUR_BYTE_ENCODERS: Settings[] = [...GO, GO_FASTEST, ...ZLIB_NG];

function libdeflate(weigh: number, nice: number, chain: number): Settings {
  const search = { chain, nice, weigh, lazy: weigh && nice, far: weigh ? 8192 : 4096 };
  return { ...FIRST_SETTINGS, ...search, hash: HASH_LIBDEFLATE, hashBits: 16, reach: MAX_DISTANCE, ties: TIES_LEAF };
}

/** Levels 6, 9, 8, 7, and 5 down to 1. */
export const LIBDEFLATE: Settings[] = [
  libdeflate(1, 65, 35),
  libdeflate(2, 258, 600),
  libdeflate(2, 258, 300),
  libdeflate(1, 130, 100),
  libdeflate(1, 30, 16),
  libdeflate(0, 30, 16),
  libdeflate(0, 14, 12),
  libdeflate(0, 10, 6),
  { ...libdeflate(0, 32, 2), hashBits: 15 },
];

const THOROUGH: Settings = {
  ...lazy(MAX_LENGTH, MAX_LENGTH, MAX_LENGTH, 512),
  reach: MAX_DISTANCE + 1,
  far: MAX_DISTANCE,
  ties: TIES_LEAF,
};

/** For unknown encoders. The first comes nearest to those that search for the cheapest parse: 7-Zip and zopfli. */
export const STAND_INS: Settings[] = [
  { ...THOROUGH, weigh: 2 },
  { ...THOROUGH, chain: 32 },
  { ...THOROUGH, chain: 32, lazy: 0 },
  { ...THOROUGH, chain: 4, lazy: 0 },
];
