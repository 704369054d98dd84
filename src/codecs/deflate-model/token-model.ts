import { distanceOf, LENGTH_MASK, LITERAL, LONG_SPELLING, MAX_DISTANCE, MAX_LENGTH } from './alphabet.ts';
import {
  type BitCoder,
  checkRecipe,
  codeChange,
  codeNumber,
  IS_LITERAL,
  IS_LONG_SPELLING,
  SLOT_DISTANCE,
  SLOT_LENGTH,
  SLOT_MISS,
  SLOT_RANK,
} from './bit-coder.ts';
import { Chains } from './chains.ts';
import { HASH_GO, HASH_LIBDEFLATE, type Settings } from './settings.ts';

// How a block says where its misses are.
export const NO_MISSES = 0;
export const FEW_MISSES = 1;
export const MANY_MISSES = 2;

/** The one context for "is this token a miss" in a block with few; those of a block with many lie above it. */
export const MISS_CONTEXT = SLOT_MISS * 64;

/** Walks through the content, predicts each token as the encoder would choose it, and codes the misses. */
export class TokenModel {
  at = 0;
  readonly #size: number;
  readonly #settings: Settings;
  readonly #chains: Chains;
  #shortest: number;
  /** The best match at `at`, or 0. */
  #found = 0;
  /** A better match that starts at `#laterAt`, for whose sake literals are predicted until then. */
  #later = 0;
  #laterAt = -1;
  /** Bit 0: the last token was a literal. Bit 1: it was a miss. */
  #history = 0;

  constructor(content: Uint8Array, settings: Settings) {
    this.#size = content.length;
    this.#settings = settings;
    this.#chains = new Chains(content, settings);
    this.#shortest = settings.shortest;
  }

  predict(): number {
    const { at } = this;
    const { hash, chain, lazy, good, weigh, far } = this.#settings;
    if (at < this.#laterAt) return LITERAL;
    let found = at === this.#laterAt ? this.#later : this.#chains.search(at, this.#shortest - 1, chain);
    if ((found & LENGTH_MASK) === (hash === HASH_GO ? 4 : 3) && found >> 9 > far) found = 0;
    this.#found = found;
    if (found === 0) return LITERAL;
    const length = found & LENGTH_MASK;
    for (let step = 1; length < lazy && step <= (weigh || 1); step++) {
      const later = weigh
        ? this.#chains.search(at + step, length - 1, chain >> step)
        : this.#chains.search(at + 1, length, length < good ? chain : chain >> 2);
      const gain = 4 * ((later & LENGTH_MASK) - length) + Math.clz32(later >> 9) - Math.clz32(found >> 9);
      if (later === 0 || (weigh && gain <= 4 * step - 2)) continue;
      this.#later = later;
      this.#laterAt = at + step;
      return LITERAL;
    }
    return found;
  }

  /** Moves past the token that really came. */
  accept(token: number, predicted: number): void {
    const length = token & LENGTH_MASK;
    if (token !== predicted) {
      this.#laterAt = -1;
      // libdeflate changes its shortest match as it goes, and the misses show where to.
      if (this.#settings.hash === HASH_LIBDEFLATE) {
        if (token !== LITERAL) this.#shortest = Math.min(this.#shortest, length);
        else if ((predicted & LENGTH_MASK) === this.#shortest && this.#shortest < 9) this.#shortest++;
      }
    }
    this.#history = (token === LITERAL ? 1 : 0) + (token === predicted ? 0 : 2);
    if (length > this.#settings.insert) {
      this.#chains.search(this.at, MAX_LENGTH, 0);
      this.#chains.skipTo(this.at + length);
    }
    this.at += length;
  }

  /** Codes the next token, which a reader passes as 0, and moves past it. */
  code(coder: BitCoder, mode: number, actual: number): number {
    const predicted = this.predict();
    const missed =
      mode !== NO_MISSES &&
      coder(MISS_CONTEXT + (mode === FEW_MISSES ? 0 : 1 + this.#situation(predicted)), +(actual !== predicted));
    const token = missed ? this.#codeMiss(coder, predicted, actual) : predicted;
    this.accept(token, predicted);
    return token;
  }

  #situation(predicted: number): number {
    const length = this.#found & LENGTH_MASK;
    if (length === 0) return this.#history;
    const deferral = predicted === LITERAL ? 1 + Math.min((this.#later & LENGTH_MASK) - length, 2) : 0;
    const span = Math.max(26 - Math.clz32(this.#found >> 9), 0) >> 1;
    return (((lengthClass(length) * 4 + deferral) * 6 + span) << 2) + this.#history;
  }

  #codeMiss(coder: BitCoder, predicted: number, actual: number): number {
    const found = this.#found & LENGTH_MASK;
    const kind = lengthClass(found);
    if (predicted !== LITERAL && coder(IS_LITERAL + kind * 2 + (this.#history & 1), +(actual === LITERAL))) {
      return LITERAL;
    }
    const slot = SLOT_LENGTH + kind * 2 + +(predicted === LITERAL);
    const length = codeChange(coder, slot, found || 3, actual & LENGTH_MASK);
    checkRecipe(length >= 3 && length <= MAX_LENGTH && this.at + length <= this.#size);
    const spelling = length === MAX_LENGTH ? coder(IS_LONG_SPELLING, +(actual >= LONG_SPELLING)) : 0;
    const rankSlot = SLOT_RANK + (Math.sign(length - found) + 1) * 2 + +(length > 3);
    const rank = codeNumber(coder, rankSlot, actual && this.#chains.ranked(this.at, length, 0, distanceOf(actual)));
    const distance = rank
      ? distanceOf(actual) || this.#chains.ranked(this.at, length, rank, 0)
      : codeNumber(coder, SLOT_DISTANCE, distanceOf(actual));
    checkRecipe(distance > 0 && distance <= Math.min(this.at, MAX_DISTANCE));
    return spelling * LONG_SPELLING + (distance << 9) + length;
  }
}

/** 0 for no match, 1 to 5 for lengths 3 to 7, and one more for each doubling up to 10. */
function lengthClass(length: number): number {
  return length < 8 ? Math.max(length - 2, 0) : Math.min(34 - Math.clz32(length), 10);
}
