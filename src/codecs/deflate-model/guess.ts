import { distanceOf, LENGTH_MASK, LITERAL, MAX_LENGTH } from './alphabet.ts';
import type { BitCoder } from './bit-coder.ts';
import { IS_MISS, MANY_MISSES } from './contexts.ts';
import {
  CHROMIUM,
  FOUR_BYTE_ENCODERS,
  LIBDEFLATE,
  LITERALS_ONLY,
  OFFICE,
  RUNS_ONLY,
  STAND_INS,
  ZLIB,
} from './encoders.ts';
import type { ParsedStream } from './parse.ts';
import { RecipeWriter } from './recipe-writer.ts';
import { HASH_CHROMIUM, HASH_ZLIB, type Settings } from './settings.ts';
import { tokenModel } from './token-model.ts';

/** A trial ends after this many misses, or this much content. */
const TRIAL_MISSES = 40;
const TRIAL_BYTES = 192 * 1024;
/** zlib keeps this much of its window for looking ahead. */
const LOOKAHEAD = 262;
/** When even the best of the known encoders misses this often, the stream is from an unknown one. */
const UNKNOWN_MISS_RATE = 0.002;
/** The stand-ins for an unknown encoder are priced over this many tokens. */
const PRICED_TOKENS = 12_000;

export interface Guess {
  settings: Settings;
  /** In the trial. */
  misses: number;
  tokens: number;
}

export function missRate(guess: Guess): number {
  return guess.misses / Math.max(guess.tokens, 1);
}

/** Codes tokens until `stops` says so, and counts the misses. */
function play(
  { content, blocks, tokens }: ParsedStream,
  settings: Settings,
  coder: BitCoder,
  stops: (guess: Guess, at: number) => boolean,
): Guess {
  const guess = { settings, misses: 0, tokens: 0 };
  const counter: BitCoder = (context, bit) => {
    if (context >= IS_MISS) guess.misses += bit;
    return coder(context, bit);
  };
  let model = tokenModel(content, settings, 0);
  for (const block of blocks) {
    if (block.forgets) model = tokenModel(content, settings, block.end);
    for (let at = block.start; guess.tokens < block.endToken; ) {
      at += model(counter, MANY_MISSES, at, tokens[guess.tokens++]!) & LENGTH_MASK;
      if (stops(guess, at)) return guess;
    }
  }
  return guess;
}

function trial(stream: ParsedStream, settings: Settings, maxMisses: number, maxBytes: number): Guess {
  return play(
    stream,
    settings,
    (_context, bit) => bit,
    ({ misses }, at) => misses >= maxMisses || at > maxBytes,
  );
}

/** The settings whose recipe for the start of the stream is smallest. */
function cheapest(stream: ParsedStream, finalists: Settings[]): Guess {
  let best: Guess | undefined;
  let bestBytes = Number.POSITIVE_INFINITY;
  for (const settings of finalists) {
    const writer = new RecipeWriter();
    const guess = play(
      stream,
      settings,
      writer.coder,
      ({ tokens }) => tokens >= PRICED_TOKENS || writer.length >= bestBytes,
    );
    if (writer.length < bestBytes) [best, bestBytes] = [guess, writer.length];
  }
  return best as Guess;
}

function measureMatches(tokens: Int32Array): { shortest: number; farthest: number; tripleShare: number } {
  let shortest = MAX_LENGTH;
  let farthest = 0;
  let matches = 0;
  let triples = 0;
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    if (token === LITERAL) continue;
    matches++;
    if ((token & LENGTH_MASK) === 3) triples++;
    shortest = Math.min(shortest, token & LENGTH_MASK);
    farthest = Math.max(farthest, distanceOf(token));
  }
  return { shortest, farthest, tripleShare: triples / Math.max(matches, 1) };
}

/** zlib's strategy Z_FILTERED, which libpng asks for. */
function filtered(levels: Settings[]): Settings[] {
  return levels.filter((level) => level.lazy > 0).map((level) => ({ ...level, shortest: 6 }));
}

/** The known encoders that could have written such matches. */
function candidates({ tokens }: ParsedStream): Settings[] {
  const { shortest, farthest, tripleShare } = measureMatches(tokens);
  const all: Settings[] = farthest === 0 ? [LITERALS_ONLY] : farthest === 1 ? [RUNS_ONLY] : [];
  if (shortest > 5) all.push(...filtered(ZLIB), ...filtered(CHROMIUM));
  // Chromium's zlib finds three bytes only where its hashes of four collide.
  if (tripleShare < 0.05) all.push(...CHROMIUM);
  if (shortest > 3) all.push(...FOUR_BYTE_ENCODERS);
  all.push(OFFICE, ...ZLIB, ...LIBDEFLATE.map((level) => ({ ...level, shortest: Math.min(shortest, 9) })));
  const snugReach = 2 ** Math.max(Math.ceil(Math.log2(farthest + LOOKAHEAD)), 9) - LOOKAHEAD;
  const possible = all.filter((settings) => settings.reach >= farthest);
  const smallWindows = possible.filter((settings) => settings.hash <= HASH_CHROMIUM && snugReach < settings.reach);
  return [...possible, ...smallWindows.map((settings) => ({ ...settings, reach: snugReach }))];
}

/** zlib's memory level sets both the size of its hash table and the tokens in a full block. */
function likelyHashBits({ blocks }: ParsedStream): number {
  const bits = Math.log2(blocks[0]!.endToken + 1) + 1;
  return Number.isInteger(bits) && bits >= 8 && bits < 16 ? bits : 16;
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
  const hashBits = likelyHashBits(stream);
  for (const settings of candidates(stream)) {
    consider(hashBits < 15 && settings.hash === HASH_ZLIB ? { ...settings, hashBits } : settings);
  }
  if (best.settings.hash === HASH_ZLIB) consider({ ...best.settings, hashBits });
  return missRate(best) > UNKNOWN_MISS_RATE ? cheapest(stream, [best.settings, ...STAND_INS]) : best;
}
