import { CrushError } from '../../base/errors.ts';
import { countSymbols, LENGTH_MASK, STORED } from './alphabet.ts';
import { codeNumber } from './bit-coder.ts';
import {
  ALL_THE_REST,
  FEW_MISSES,
  FORGETS,
  IS_MISS,
  MANY_MISSES,
  NO_MISSES,
  SLOT_PADDING,
  SLOT_TOKEN_MODE,
  TREES_MISSED,
} from './contexts.ts';
import { guessSettings, missRate } from './guess.ts';
import { codeOutline, codeSettings, NO_OUTLINE } from './outline.ts';
import type { Block, ParsedStream } from './parse.ts';
import { Decisions, RecipeWriter } from './recipe-writer.ts';
import { FIRST_SETTINGS, type Settings, TIES_BRANCH, TIES_LEAF, TIES_SHALLOW } from './settings.ts';
import { type TokenModel, tokenModel } from './token-model.ts';
import { codeTrees } from './tree-model.ts';

/** Settings that miss more often than this, and than they did when they were chosen, are put to the test. */
const TOLERATED_MISS_RATE = 1 / 2000;
/** From this rate on, the contexts of MANY_MISSES repay what it costs to learn them. */
const MANY_MISSES_RATE = 1 / 150;
/** A stream is given up once its recipe is this far ahead of twice its share of the allowance. */
const HOPELESS_BYTES = 1024;

/** Leaves the decisions for the block's header in `into`, and returns how many went against the prediction. */
function treeMisses({ content, tokens }: ParsedStream, block: Block, ties: number, into: Decisions): number {
  into.length = 0;
  const counts = countSymbols(content, block.start, tokens.subarray(block.firstToken, block.endToken));
  codeTrees(into.coder, counts, ties, block.trees);
  return into.ones;
}

/** One try at describing a stream, with given settings. */
class Attempt {
  readonly decisions = new Decisions();
  readonly settings: Settings;
  /** How far into the content it got. */
  at = 0;
  treesMissed = false;
  readonly #stream: ParsedStream;
  readonly #scratch: Decisions;
  #model: TokenModel;
  #misses = 0;
  #meter: RecipeWriter | undefined;
  #metered = 0;

  constructor(stream: ParsedStream, settings: Settings, scratch: Decisions) {
    this.#stream = stream;
    this.settings = settings;
    this.#scratch = scratch;
    this.#model = tokenModel(stream.content, settings, 0);
  }

  /** False if it stopped for too many misses, or for costing over `allowance` bytes. */
  run(maxMissRate: number, allowance: number): boolean {
    const { blocks, content, padding } = this.#stream;
    const { coder } = this.decisions;
    let outline = NO_OUTLINE;
    for (const block of blocks) {
      const count = block.type === STORED ? block.end - block.start : block.endToken - block.firstToken;
      const size = block.end === content.length ? ALL_THE_REST : count;
      outline = codeOutline(coder, outline, [block.type, size, +(block === blocks.at(-1))]);
      if (block.type === STORED) {
        codeNumber(coder, SLOT_PADDING, block.padding);
        if (size === 0 && coder(FORGETS, +block.forgets)) this.#model = tokenModel(content, this.settings, block.end);
      } else if (!this.#codeTokens(block, maxMissRate)) return false;
      if (block.trees) this.#codeTrees(block);
      const share = (allowance * block.end) / (content.length || 1);
      if (this.#costsOver(Math.min(allowance, HOPELESS_BYTES + 2 * share))) return false;
    }
    codeNumber(coder, SLOT_PADDING, padding);
    return true;
  }

  #costsOver(bytes: number): boolean {
    // A decision costs about a bit at most, so few of them need no measuring.
    if (this.decisions.length < bytes * 4) return false;
    this.#meter ??= new RecipeWriter();
    this.decisions.replay(this.#meter.coder, this.#metered);
    this.#metered = this.decisions.length;
    return this.#meter.length > bytes;
  }

  #codeTokens(block: Block, maxMissRate: number): boolean {
    const { tokens, content } = this.#stream;
    if (block.start === content.length) return true;
    const scratch = this.#scratch;
    const missesBefore = this.#misses;
    scratch.length = 0;
    this.at = block.start;
    for (let index = block.firstToken; index < block.endToken; index++) {
      const decided = scratch.length;
      this.at += this.#model(scratch.coder, MANY_MISSES, this.at, tokens[index]!) & LENGTH_MASK;
      if (scratch.length > decided + 1 && ++this.#misses > 1 + index * maxMissRate) return false;
    }
    const misses = this.#misses - missesBefore;
    const many = this.#misses > 8 && misses > (block.endToken - block.firstToken) * MANY_MISSES_RATE;
    const mode = misses === 0 ? NO_MISSES : many ? MANY_MISSES : FEW_MISSES;
    codeNumber(this.decisions.coder, SLOT_TOKEN_MODE, mode);
    if (mode !== NO_MISSES) scratch.replay(this.decisions.coder, 0, many ? undefined : IS_MISS);
    return true;
  }

  #codeTrees(block: Block): void {
    const missed = treeMisses(this.#stream, block, this.settings.ties, this.#scratch) > 0;
    if (this.decisions.coder(TREES_MISSED, +missed)) this.#scratch.replay(this.decisions.coder);
    this.treesMissed ||= missed;
  }
}

/** Writes the recipe for the streams of one file. */
export class StreamDescriber {
  readonly #writer = new RecipeWriter();
  readonly #scratch = new Decisions();
  #coded = FIRST_SETTINGS;
  #favourite: Settings | undefined;
  #expectedMissRate = 0;

  /**
   * Adds the stream to the recipe, unless that takes more bytes than `allowance` grants for the encoder that it seems
   * to be from, or too long. `hint` is what the container says of the encoder.
   */
  add(stream: ParsedStream, hint: Settings, allowance: (settings: Settings) => number): boolean {
    let attempt: Attempt | undefined;
    try {
      attempt = this.#bestAttempt(stream, this.#favourite ?? hint, allowance);
    } catch (error) {
      // The chains have run out of steps.
      if (!(error instanceof CrushError)) throw error;
    }
    if (!attempt) return false;
    codeSettings(this.#writer.coder, this.#coded, attempt.settings);
    this.#coded = attempt.settings;
    attempt.decisions.replay(this.#writer.coder);
    return true;
  }

  finish(): Buffer {
    return this.#writer.finish();
  }

  #bestAttempt(stream: ParsedStream, usual: Settings, allowance: (settings: Settings) => number): Attempt | undefined {
    const first = new Attempt(stream, usual, this.#scratch);
    const fits = first.run(TOLERATED_MISS_RATE + 1.5 * this.#expectedMissRate, allowance(usual));
    if (fits && (!first.treesMissed || this.#favourite)) return first;
    const guess = guessSettings(stream, usual, first.at);
    this.#favourite = this.#withBestTies(stream, guess.settings);
    this.#expectedMissRate = missRate(guess);
    if (fits && this.#favourite === usual) return first;
    const second = new Attempt(stream, this.#favourite, this.#scratch);
    return second.run(1, allowance(this.#favourite)) ? second : undefined;
  }

  #withBestTies(stream: ParsedStream, settings: Settings): Settings {
    const sample = stream.blocks.filter((block) => block.trees).slice(0, 3);
    let best = settings.ties;
    let fewest = Number.POSITIVE_INFINITY;
    for (const ties of new Set([best, TIES_SHALLOW, TIES_LEAF, TIES_BRANCH])) {
      const misses = sample.reduce((sum, block) => sum + treeMisses(stream, block, ties, this.#scratch), 0);
      if (misses < fewest) [best, fewest] = [ties, misses];
      if (misses === 0) break;
    }
    return best === settings.ties ? settings : { ...settings, ties: best };
  }
}
