import {
  clz32,
  distanceOf,
  LENGTH_MASK,
  LITERAL,
  LONG_SPELLING,
  MAX_DISTANCE,
  MAX_LENGTH,
  max,
  min,
  sign,
} from './alphabet.ts';
import { type BitCoder, checkRecipe, codeChange, codeNumber } from './bit-coder.ts';
import { hashChains } from './chains.ts';
import {
  FEW_MISSES,
  IS_LITERAL,
  IS_LONG_SPELLING,
  IS_MISS,
  NO_MISSES,
  SLOT_DISTANCE,
  SLOT_LENGTH,
  SLOT_RANK,
} from './contexts.ts';
import { HASH_GO, HASH_LIBDEFLATE, type Settings } from './settings.ts';

/**
 * Codes the token at `at`, which a reader passes as 0, and returns it. Positions must follow each other, but for
 * those of stored blocks.
 */
export type TokenModel = (coder: BitCoder, mode: number, at: number, actual: number) => number;

/** 0 for no match, 1 to 5 for lengths 3 to 7, and one more for each doubling, up to 10. */
function lengthClass(length: number): number {
  return length < 8 ? max(length - 2, 0) : min(34 - clz32(length), 10);
}

/** Predicts each token from `start` on as the encoder would choose it, and codes the misses. */
export function tokenModel(content: Uint8Array, settings: Settings, start: number): TokenModel {
  const [search, ranked, skip] = hashChains(content, settings, start);
  let { hash, chain, lazy, good, weigh, insert, tail, shortest, far } = settings;
  /** The best match at the position, or 0. */
  let found = 0;
  /** A better match that starts at `laterAt`, for whose sake literals are predicted until then. */
  let later = 0;
  let laterAt = -1;
  /** Bit 0: the last token was a literal. Bit 1: it was a miss. */
  let history = 0;

  const predict = (at: number): number => {
    if (at < laterAt) return LITERAL;
    found = at === laterAt ? later : search(at, shortest - 1, chain);
    const length = found & LENGTH_MASK;
    if (length === (hash === HASH_GO ? 4 : 3) && found >> 9 > far) found = 0;
    for (let step = 1; found && length < lazy && step <= (weigh || 1); step++) {
      later = search(at + step, weigh ? length - 1 : length, chain >> (weigh ? step : length < good ? 0 : 2));
      const gain = 4 * ((later & LENGTH_MASK) - length - step) + clz32(later >> 9) - clz32(found >> 9);
      if (later && (!weigh || gain > -2)) {
        laterAt = at + step;
        return LITERAL;
      }
    }
    return found || LITERAL;
  };

  const situation = (predicted: number): number => {
    const length = found & LENGTH_MASK;
    const deferral = found && predicted === LITERAL ? 1 + min((later & LENGTH_MASK) - length, 2) : 0;
    const span = max(26 - clz32(found >> 9), 0) >> 1;
    return ((lengthClass(length) * 4 + deferral) * 6 + span) * 4 + history;
  };

  const codeMatch = (coder: BitCoder, at: number, slot: number, actual: number): number => {
    const longest = found & LENGTH_MASK;
    const length = codeChange(coder, slot, longest || 3, actual & LENGTH_MASK);
    checkRecipe(length > 2 && length <= min(MAX_LENGTH, content.length - at));
    const spelling = length === MAX_LENGTH ? coder(IS_LONG_SPELLING, +(actual >= LONG_SPELLING)) : 0;
    const known = distanceOf(actual);
    const rankSlot = SLOT_RANK + 2 + sign(length - longest) * 2 + +(length > 3);
    const rank = codeNumber(coder, rankSlot, known && ranked(at, length, 0, known));
    const distance = rank ? known || ranked(at, length, rank, 0) : codeNumber(coder, SLOT_DISTANCE, known);
    checkRecipe(distance > 0 && distance <= min(at, MAX_DISTANCE));
    return spelling * LONG_SPELLING + (distance << 9) + length;
  };

  const codeMiss = (coder: BitCoder, at: number, predicted: number, actual: number): number => {
    const kind = lengthClass(found & LENGTH_MASK) * 2;
    const isLiteral = predicted !== LITERAL && coder(IS_LITERAL + kind + (history & 1), +(actual === LITERAL));
    const token = isLiteral ? LITERAL : codeMatch(coder, at, SLOT_LENGTH + kind + +(predicted === LITERAL), actual);
    laterAt = -1;
    // libdeflate changes its shortest match as it goes, and the misses show where to.
    if (hash === HASH_LIBDEFLATE) {
      if (!isLiteral) shortest = min(shortest, token & LENGTH_MASK);
      else if ((predicted & LENGTH_MASK) === shortest && shortest < 9) shortest++;
    }
    return token;
  };

  return (coder, mode, at, actual) => {
    const predicted = predict(at);
    const missed =
      mode !== NO_MISSES &&
      coder(IS_MISS + (mode === FEW_MISSES ? 0 : 1 + situation(predicted)), +(actual !== predicted));
    const token = missed ? codeMiss(coder, at, predicted, actual) : predicted;
    const length = token & LENGTH_MASK;
    history = +(token === LITERAL) + (missed ? 2 : 0);
    if (length > insert) skip(at, at + length - tail);
    return token;
  };
}
