export const HASH_ZLIB = 0;
export const HASH_CHROMIUM = 1;
export const HASH_ZLIB_NG = 2;
export const HASH_LIBDEFLATE = 3;
export const HASH_GO = 4;

/** How the builder of a Huffman code chooses between equal weights. */
export const TIES_SHALLOW = 0;
export const TIES_LEAF = 1;
export const TIES_BRANCH = 2;

/** The encoder that the model imitates. */
export interface Settings {
  hash: number;
  hashBits: number;
  /** Matches lie nearer than this; only the first candidate of a search may lie at it. */
  reach: number;
  /** Candidates tried in a search. */
  chain: number;
  /** A match this long ends a search. */
  nice: number;
  /** A match shorter than this may give way to one that starts later. */
  lazy: number;
  /** A match this long quarters the search for a later one. */
  good: number;
  /** If not 0, later matches are judged by distance too, for this many positions, as libdeflate does. */
  weigh: number;
  /** The positions inside a match longer than this stay out of the chains. */
  insert: number;
  /** Except for this many at its end. */
  tail: number;
  shortest: number;
  /** The farthest that a match of 3 bytes may lie; of 4 under Go's hash. */
  far: number;
  ties: number;
}

/** What a recipe starts with: zlib at level 6. The fields are in the order in which they are coded. */
export const FIRST_SETTINGS: Settings = {
  hash: HASH_ZLIB,
  hashBits: 15,
  reach: 32506,
  chain: 128,
  nice: 128,
  lazy: 16,
  good: 8,
  weigh: 0,
  insert: 258,
  tail: 0,
  shortest: 3,
  far: 4096,
  ties: TIES_SHALLOW,
};
