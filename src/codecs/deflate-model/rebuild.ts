import {
  assignCodes,
  countSymbols,
  DISTANCES,
  DYNAMIC,
  distanceOf,
  distanceSymbol,
  END_OF_BLOCK,
  FIXED_LENGTHS,
  LENGTH_MASK,
  LITERAL,
  lengthSymbol,
  RUN_ORDER,
  runExtraBits,
  STORED,
  SYMBOLS,
  shortestRun,
  type Trees,
} from './alphabet.ts';
import {
  AS_PREDICTED,
  type BitCoder,
  checkRecipe,
  codeNumber,
  recipeReader,
  SLOT_PADDING,
  SLOT_TOKEN_MODE,
  TREES_MISSED,
} from './bit-coder.ts';
import type { BitWriter } from './bit-writer.ts';
import { ALL_THE_REST, codeOutline, NO_OUTLINE } from './block-model.ts';
import { codeSettings, FIRST_SETTINGS } from './settings.ts';
import { MANY_MISSES, TokenModel } from './token-model.ts';
import { codeTrees } from './tree-model.ts';

const codes = new Uint16Array(SYMBOLS);
const usualTokens = new Int32Array(1 << 15);

/** Returns a function that takes the content of each stream in the recipe, in turn, and writes the stream. */
export function streamRebuilder(recipe: Uint8Array, out: BitWriter): (content: Uint8Array) => void {
  const coder = recipeReader(recipe);
  let settings = FIRST_SETTINGS;
  return (content) => {
    settings = codeSettings(coder, settings);
    const model = new TokenModel(content, settings);
    for (let outline = NO_OUTLINE; !outline.last; out.check()) {
      outline = codeOutline(coder, outline);
      const start = model.at;
      const rest = content.length - start;
      out.bits(outline.last + outline.type * 2, 3);
      if (outline.type === STORED) {
        const size = outline.size === ALL_THE_REST ? rest : outline.size;
        checkRecipe(size <= Math.min(rest, 0xffff));
        out.pad(codeNumber(coder, SLOT_PADDING, 0));
        out.bits(size, 16);
        out.bits(~size, 16);
        model.at += size;
        out.put(content.subarray(start, model.at));
        continue;
      }
      const tokens = readTokens(coder, model, outline.size, content.length);
      let lengths: Uint8Array = FIXED_LENGTHS;
      if (outline.type === DYNAMIC) {
        const treeCoder = coder(TREES_MISSED, 0) ? coder : AS_PREDICTED;
        const trees = codeTrees(treeCoder, countSymbols(content, start, tokens), settings.ties);
        writeTrees(out, trees);
        lengths = trees.lengths;
      }
      writeTokens(out, lengths, content, start, tokens);
    }
    out.pad(codeNumber(coder, SLOT_PADDING, 0));
  };
}

function readTokens(coder: BitCoder, model: TokenModel, size: number, end: number): Int32Array {
  const mode = model.at < end ? codeNumber(coder, SLOT_TOKEN_MODE, 0) : 0;
  checkRecipe(mode <= MANY_MISSES);
  let tokens = usualTokens;
  let count = 0;
  while (count !== size && model.at < end) {
    if (count === tokens.length) {
      const larger = new Int32Array(count * 2);
      larger.set(tokens);
      tokens = larger;
    }
    tokens[count++] = model.code(coder, mode, 0);
  }
  checkRecipe(count >= size);
  return tokens.subarray(0, count);
}

function writeTrees(out: BitWriter, trees: Trees): void {
  const { runLengths, runLengthCount } = trees;
  out.bits(trees.literalCount - 257, 5);
  out.bits(trees.distanceCount - 1, 5);
  out.bits(runLengthCount - 4, 4);
  for (const symbol of RUN_ORDER.slice(0, runLengthCount)) out.bits(runLengths[symbol]!, 3);
  assignCodes(runLengths, 0, RUN_ORDER.length, codes);
  for (const run of trees.runs) {
    const symbol = run & 31;
    out.bits(codes[symbol]!, runLengths[symbol]!);
    out.bits((run >> 5) - shortestRun(symbol), runExtraBits(symbol));
  }
}

function writeTokens(
  out: BitWriter,
  lengths: Uint8Array,
  content: Uint8Array,
  start: number,
  tokens: Int32Array,
): void {
  assignCodes(lengths, 0, DISTANCES, codes);
  assignCodes(lengths, DISTANCES, SYMBOLS, codes);
  for (let index = 0, at = start; index < tokens.length; index++) {
    const token = tokens[index]!;
    let symbol = token === LITERAL ? content[at]! : lengthSymbol(token);
    out.bits(codes[symbol]!, lengths[symbol]!);
    at += token & LENGTH_MASK;
    if (token === LITERAL) continue;
    if (symbol > 264 && symbol < 285) out.bits((token & LENGTH_MASK) - 3, (symbol - 261) >> 2);
    symbol = distanceSymbol(token);
    out.bits(codes[symbol]!, lengths[symbol]!);
    if (symbol > DISTANCES + 3) out.bits(distanceOf(token) - 1, (symbol - DISTANCES - 2) >> 1);
  }
  out.bits(codes[END_OF_BLOCK]!, lengths[END_OF_BLOCK]!);
}
