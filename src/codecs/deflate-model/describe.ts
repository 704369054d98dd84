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
import { type Guess, guessSettings, missRate } from './guess.ts';
import { codeOutline, codeSettings, NO_OUTLINE } from './outline.ts';
import type { Block, ParsedStream } from './parse.ts';
import { Decisions, RecipeWriter } from './recipe-writer.ts';
import { FIRST_SETTINGS, type Settings, TIES_BRANCH, TIES_LEAF, TIES_SHALLOW } from './settings.ts';
import { type TokenModel, tokenModel } from './token-model.ts';
import { codeTrees } from './tree-model.ts';

/** Misses that an attempt may have made when it has come to a token. */
type Tolerance = (token: number) => number;

/** The right settings miss less often than this. */
const EXACT_MISS_RATE = 1 / 2000;
const NEARLY_EXACT: Tolerance = (token) => 1 + token * EXACT_MISS_RATE;
const ANY_MISSES: Tolerance = () => Number.POSITIVE_INFINITY;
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
  /** Whether it came to the end, or stopped for too many misses or for costing too much. */
  outcome: 'done' | 'misses' | 'cost' = 'done';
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

  run(tolerance: Tolerance, allowance: number): this {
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
      } else if (!this.#codeTokens(block, tolerance)) return this.#stop('misses');
      if (block.trees) this.#codeTrees(block);
      const share = (allowance * block.end) / (content.length || 1);
      if (this.#costsOver(Math.min(allowance, HOPELESS_BYTES + 2 * share))) return this.#stop('cost');
    }
    codeNumber(coder, SLOT_PADDING, padding);
    return this;
  }

  #stop(outcome: 'misses' | 'cost'): this {
    this.outcome = outcome;
    return this;
  }

  #costsOver(bytes: number): boolean {
    // A decision costs about a bit at most, so few of them need no measuring.
    if (this.decisions.length < bytes * 4) return false;
    this.#meter ??= new RecipeWriter();
    this.decisions.replay(this.#meter.coder, this.#metered);
    this.#metered = this.decisions.length;
    return this.#meter.length > bytes;
  }

  #codeTokens(block: Block, tolerance: Tolerance): boolean {
    const { tokens, content } = this.#stream;
    if (block.start === content.length) return true;
    const scratch = this.#scratch;
    const missesBefore = this.#misses;
    scratch.length = 0;
    this.at = block.start;
    for (let index = block.firstToken; index < block.endToken; index++) {
      const decided = scratch.length;
      this.at += this.#model(scratch.coder, MANY_MISSES, this.at, tokens[index]!) & LENGTH_MASK;
      if (scratch.length > decided + 1 && ++this.#misses > tolerance(index)) return false;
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
  /** The latest guess that was all but exact, and the latest since then that was not. */
  #exact: Settings | undefined;
  #rough: Guess | undefined;

  /**
   * Adds the stream to the recipe, unless that takes more bytes than `allowance` grants for the encoder that it seems
   * to be from, or too long. `hint` is what the container says of the encoder.
   */
  add(stream: ParsedStream, hint: Settings, allowance: (settings: Settings) => number): boolean {
    let attempt: Attempt | undefined;
    try {
      attempt = this.#bestAttempt(stream, this.#exact ?? hint, allowance);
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

  /** Guessing is slow, so it is done only when what served for earlier streams fails. */
  #bestAttempt(stream: ParsedStream, usual: Settings, allowance: (settings: Settings) => number): Attempt | undefined {
    const attempt = (settings: Settings, tolerance: Tolerance): Attempt =>
      new Attempt(stream, settings, this.#scratch).run(tolerance, allowance(settings));
    const first = attempt(usual, NEARLY_EXACT);
    if (first.outcome === 'done' && (this.#exact || !first.treesMissed)) return first;
    if (this.#rough) {
      const rate = 1.5 * missRate(this.#rough);
      const second = attempt(this.#rough.settings, (token) => 2 + (token + 200) * rate);
      if (second.outcome !== 'misses') return second.outcome === 'done' ? second : undefined;
    }
    const guess = guessSettings(stream, usual, first.at);
    const settings = this.#withBestTies(stream, guess.settings);
    this.#rough = missRate(guess) > EXACT_MISS_RATE ? { ...guess, settings } : undefined;
    if (!this.#rough) this.#exact = settings;
    const last = first.outcome === 'done' && settings === usual ? first : attempt(settings, ANY_MISSES);
    return last.outcome === 'done' ? last : undefined;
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
