import { distanceOf, LENGTH_MASK, LITERAL, MAX_LENGTH, STORED } from './alphabet.ts';
import { FOUR_BYTE_ENCODERS, LIBDEFLATE, LITERALS_ONLY, RUNS_ONLY, THOROUGH, ZLIB } from './encoders.ts';
import type { ParsedStream } from './parse.ts';
import { HASH_CHROMIUM, HASH_ZLIB, type Settings } from './settings.ts';
import { TokenModel } from './token-model.ts';

/** A trial ends after this many misses, or this much content. */
const TRIAL_MISSES = 40;
const TRIAL_BYTES = 192 * 1024;
/** zlib keeps this much of its window for looking ahead. */
const LOOKAHEAD = 262;

export interface Guess {
  settings: Settings;
  /** In the trial. */
  misses: number;
  tokens: number;
}

export function missRate(guess: Guess): number {
  return guess.misses / Math.max(guess.tokens, 1);
}

function trial(stream: ParsedStream, settings: Settings, maxMisses: number, maxBytes: number): Guess {
  const model = new TokenModel(stream.content, settings);
  let misses = 0;
  for (const block of stream.blocks) {
    if (block.type === STORED) model.at = block.end;
    for (let index = block.firstToken; index < block.endToken; index++) {
      const token = stream.tokens[index]!;
      const predicted = model.predict();
      model.accept(token, predicted);
      if (token !== predicted) misses++;
      if (misses >= maxMisses || model.at > maxBytes) return { settings, misses, tokens: index + 1 };
    }
  }
  return { settings, misses, tokens: stream.tokens.length };
}

/** The known encoders that could have written such matches. */
function candidates({ tokens }: ParsedStream): Settings[] {
  let shortest = MAX_LENGTH;
  let farthest = 0;
  for (const token of tokens) {
    if (token === LITERAL) continue;
    shortest = Math.min(shortest, token & LENGTH_MASK);
    farthest = Math.max(farthest, distanceOf(token));
  }
  const all: Settings[] = farthest === 0 ? [LITERALS_ONLY] : farthest === 1 ? [RUNS_ONLY] : [];
  // zlib's strategy Z_FILTERED, which libpng asks for.
  if (shortest > 5) all.push(...ZLIB.filter((level) => level.lazy).map((level) => ({ ...level, shortest: 6 })));
  if (shortest > 3) all.push(...FOUR_BYTE_ENCODERS);
  if (shortest > 5) all.push(...FOUR_BYTE_ENCODERS.filter(isLazyChromium).map((level) => ({ ...level, shortest: 6 })));
  all.push(...ZLIB, ...LIBDEFLATE.map((level) => ({ ...level, shortest: Math.min(shortest, 9) })), THOROUGH);
  const snugReach = 2 ** Math.max(Math.ceil(Math.log2(farthest + LOOKAHEAD)), 9) - LOOKAHEAD;
  const possible = all.filter((settings) => settings.reach >= farthest);
  const smallWindows = possible.filter((settings) => settings.hash <= HASH_CHROMIUM && snugReach < settings.reach);
  return [...possible, ...smallWindows.map((settings) => ({ ...settings, reach: snugReach }))];
}

function isLazyChromium(settings: Settings): boolean {
  return settings.hash === HASH_CHROMIUM && settings.lazy > 0;
}

/** zlib's memory level sets both the size of its hash table and the tokens in a full block. */
function likelyHashBits({ blocks }: ParsedStream): number[] {
  const bits = Math.log2(blocks[0]!.endToken + 1) + 1;
  return Number.isInteger(bits) && bits >= 8 && bits < 15 ? [bits] : [16];
}

/** Races the known encoders over the start of the stream, which reaches at least to `through`. */
export function guessSettings(stream: ParsedStream, favourite: Settings, through: number): Guess {
  const maxBytes = Math.max(TRIAL_BYTES, through);
  let best = trial(stream, favourite, TRIAL_MISSES, maxBytes);
  const consider = (settings: Settings): void => {
    if (best.misses === 0) return;
    const guess = trial(stream, settings, best.misses, maxBytes);
    if (missRate(guess) < missRate(best)) best = guess;
  };
  for (const settings of candidates(stream)) consider(settings);
  if (best.settings.hash === HASH_ZLIB) {
    for (const hashBits of likelyHashBits(stream)) consider({ ...best.settings, hashBits });
  }
  return best;
}
