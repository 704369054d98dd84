import { countSymbols, STORED } from './alphabet.ts';
import { codeNumber, SLOT_PADDING, SLOT_TOKEN_MODE, TREES_MISSED } from './bit-coder.ts';
import { ALL_THE_REST, codeOutline, NO_OUTLINE } from './block-model.ts';
import { guessSettings, missRate } from './guess.ts';
import type { Block, ParsedStream } from './parse.ts';
import { Decisions, RecipeWriter } from './recipe-writer.ts';
import { codeSettings, FIRST_SETTINGS, type Settings, TIES_BRANCH, TIES_LEAF, TIES_SHALLOW } from './settings.ts';
import { FEW_MISSES, MANY_MISSES, MISS_CONTEXT, NO_MISSES, TokenModel } from './token-model.ts';
import { codeTrees } from './tree-model.ts';

/** Settings that miss more often than this, and than they did when they were chosen, are put to the test. */
const TOLERATED_MISS_RATE = 1 / 2000;
/** From this rate on, the contexts of MANY_MISSES repay what it costs to learn them. */
const MANY_MISSES_RATE = 1 / 150;
/** A stream is given up once its recipe is this far ahead of its share of the allowance. */
const HOPELESS_BYTES = 1024;

const scratch = new Decisions();

/** One try at describing a stream, with given settings. */
class Attempt {
  readonly decisions = new Decisions();
  readonly settings: Settings;
  readonly #stream: ParsedStream;
  readonly #model: TokenModel;
  #misses = 0;

  constructor(stream: ParsedStream, settings: Settings) {
    this.#stream = stream;
    this.settings = settings;
    this.#model = new TokenModel(stream.content, settings);
  }

  /** How far into the content it got. */
  get at(): number {
    return this.#model.at;
  }

  /** False if it stopped for too many misses, or for costing over `allowance` bytes. */
  run(maxMissRate: number, allowance: number): boolean {
    const { blocks, content, padding } = this.#stream;
    const { coder } = this.decisions;
    let outline = NO_OUTLINE;
    let meter: RecipeWriter | undefined;
    let metered = 0;
    for (const block of blocks) {
      const count = block.type === STORED ? block.end - block.start : block.endToken - block.firstToken;
      const size = block.end === content.length ? ALL_THE_REST : count;
      outline = codeOutline(coder, outline, { type: block.type, size, last: +(block === blocks.at(-1)) });
      if (block.type === STORED) {
        codeNumber(coder, SLOT_PADDING, block.padding);
        this.#model.at = block.end;
      } else if (!this.#codeTokens(block, maxMissRate)) return false;
      if (block.trees) this.#codeTrees(block);
      // A decision costs about a bit at most, so few of them need no measuring.
      if (this.decisions.length < allowance * 4 && this.decisions.length < HOPELESS_BYTES * 8) continue;
      meter ??= new RecipeWriter();
      this.decisions.replay(meter.coder, metered);
      metered = this.decisions.length;
      if (meter.length > Math.min(allowance, HOPELESS_BYTES + (2 * allowance * block.end) / content.length))
        return false;
    }
    codeNumber(coder, SLOT_PADDING, padding);
    return true;
  }

  #codeTokens(block: Block, maxMissRate: number): boolean {
    const { tokens, content } = this.#stream;
    if (block.start === content.length) return true;
    const model = this.#model;
    const missesBefore = this.#misses;
    scratch.length = 0;
    for (let index = block.firstToken; index < block.endToken; index++) {
      const decided = scratch.length;
      model.code(scratch.coder, MANY_MISSES, tokens[index]!);
      if (scratch.length > decided + 1 && ++this.#misses > 1 + index * maxMissRate) return false;
    }
    const misses = this.#misses - missesBefore;
    const many = this.#misses > 8 && misses > (block.endToken - block.firstToken) * MANY_MISSES_RATE;
    const mode = misses === 0 ? NO_MISSES : many ? MANY_MISSES : FEW_MISSES;
    codeNumber(this.decisions.coder, SLOT_TOKEN_MODE, mode);
    if (mode !== NO_MISSES) scratch.replay(this.decisions.coder, 0, many ? undefined : MISS_CONTEXT);
    return true;
  }

  #codeTrees(block: Block): void {
    const missed = treeMisses(this.#stream, block, this.settings.ties) > 0;
    if (this.decisions.coder(TREES_MISSED, +missed)) scratch.replay(this.decisions.coder);
  }
}

/** Leaves the decisions for the block's header in `scratch`, and returns how many went against the prediction. */
function treeMisses({ content, tokens }: ParsedStream, block: Block, ties: number): number {
  scratch.length = 0;
  const counts = countSymbols(content, block.start, tokens.subarray(block.firstToken, block.endToken));
  codeTrees(scratch.coder, counts, ties, block.trees);
  return scratch.ones;
}

function withBestTies(stream: ParsedStream, settings: Settings): Settings {
  const sample = stream.blocks.filter((block) => block.trees).slice(0, 3);
  let best = settings;
  let fewest = Number.POSITIVE_INFINITY;
  for (const ties of new Set([settings.ties, TIES_SHALLOW, TIES_LEAF, TIES_BRANCH])) {
    const misses = sample.reduce((sum, block) => sum + treeMisses(stream, block, ties), 0);
    if (misses < fewest) [best, fewest] = [{ ...settings, ties }, misses];
    if (misses === 0) break;
  }
  return best;
}

/** Writes the recipe for the streams of one file. */
export class StreamDescriber {
  readonly #writer = new RecipeWriter();
  #coded = FIRST_SETTINGS;
  #favourite: Settings | undefined;
  #expectedMissRate = 0;

  /**
   * Adds the stream to the recipe, unless that takes more bytes than `allowance` grants for the encoder that it seems
   * to be from. `hint` is what the container says of the encoder.
   */
  add(stream: ParsedStream, hint: Settings, allowance: (settings: Settings) => number): boolean {
    const favourite = this.#favourite ?? hint;
    let attempt = new Attempt(stream, favourite);
    const tolerated = TOLERATED_MISS_RATE + 1.5 * this.#expectedMissRate;
    if (!attempt.run(tolerated, allowance(favourite))) {
      const guess = guessSettings(stream, favourite, attempt.at);
      this.#favourite = withBestTies(stream, guess.settings);
      this.#expectedMissRate = missRate(guess);
      attempt = new Attempt(stream, this.#favourite);
      if (!attempt.run(1, allowance(this.#favourite))) return false;
    }
    this.#coded = codeSettings(this.#writer.coder, this.#coded, attempt.settings);
    attempt.decisions.replay(this.#writer.coder);
    return true;
  }

  finish(): Buffer {
    return this.#writer.finish();
  }
}
