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
  min,
  RUN_ORDER,
  runExtraBits,
  STORED,
  SYMBOLS,
  shortestRun,
  type Trees,
} from './alphabet.ts';
import { AS_PREDICTED, checkRecipe, codeNumber, recipeReader } from './bit-coder.ts';
import type { BitWriter } from './bit-writer.ts';
import { ALL_THE_REST, FORGETS, MANY_MISSES, SLOT_PADDING, SLOT_TOKEN_MODE, TREES_MISSED } from './contexts.ts';
import { codeOutline, codeSettings, NO_OUTLINE } from './outline.ts';
import { FIRST_SETTINGS } from './settings.ts';
import { tokenModel } from './token-model.ts';
import { codeTrees } from './tree-model.ts';

const codes = new Uint16Array(SYMBOLS);

/** Returns a function that takes the content of each stream in the recipe, in turn, and writes the stream. */
export function streamRebuilder(recipe: Uint8Array, out: BitWriter): (content: Uint8Array) => void {
  const coder = recipeReader(recipe);
  const pad = (): void => out.bits(codeNumber(coder, SLOT_PADDING, 0));
  let settings = FIRST_SETTINGS;
  let tokens = new Int32Array(16);
  return (content) => {
    settings = codeSettings(coder, settings);
    const end = content.length;
    let model = tokenModel(content, settings, 0);
    let at = 0;

    const storedBlock = (size: number): void => {
      checkRecipe(size <= min(end - at, 0xffff));
      pad();
      out.bits(size, 16);
      out.bits(~size, 16);
      out.put(content.subarray(at, at + size));
      at += size;
      if (size === 0 && at < end && coder(FORGETS, 0)) model = tokenModel(content, settings, at);
    };

    const codedBlock = (type: number, size: number): void => {
      const start = at;
      const mode = at < end ? codeNumber(coder, SLOT_TOKEN_MODE, 0) : 0;
      const most = size === ALL_THE_REST ? end - at : size;
      checkRecipe(mode <= MANY_MISSES && most <= end - at);
      if (most > tokens.length) tokens = new Int32Array(most);
      let count = 0;
      for (; count < most && at < end; at += tokens[count++]! & LENGTH_MASK) tokens[count] = model(coder, mode, at, 0);
      const block = tokens.subarray(0, count);
      let lengths = FIXED_LENGTHS;
      if (type === DYNAMIC) {
        const treeCoder = coder(TREES_MISSED, 0) ? coder : AS_PREDICTED;
        lengths = writeTrees(out, codeTrees(treeCoder, countSymbols(content, start, block), settings.ties));
      }
      writeTokens(out, lengths, content, start, block);
    };

    for (let outline = NO_OUTLINE; !outline[2]; checkRecipe(out.at <= out.bytes.length)) {
      outline = codeOutline(coder, outline);
      const [type, size, last] = outline;
      out.bits(last + type * 2, 3);
      if (type === STORED) storedBlock(size === ALL_THE_REST ? end - at : size);
      else codedBlock(type, size);
    }
    pad();
  };
}

/** Returns the code lengths. */
function writeTrees(out: BitWriter, trees: Trees): number[] {
  const [lengths, literalCount, distanceCount, runs, runLengths, runLengthCount] = trees;
  out.bits(literalCount - 257, 5);
  out.bits(distanceCount - 1, 5);
  out.bits(runLengthCount - 4, 4);
  for (const symbol of RUN_ORDER.slice(0, runLengthCount)) out.bits(runLengths[symbol]!, 3);
  assignCodes(runLengths, 0, RUN_ORDER.length, codes);
  for (const run of runs) {
    const symbol = run & 31;
    out.bits(codes[symbol]!, runLengths[symbol]!);
    out.bits((run >> 5) - shortestRun(symbol), runExtraBits(symbol));
  }
  return lengths;
}

function writeTokens(out: BitWriter, lengths: number[], content: Uint8Array, start: number, tokens: Int32Array): void {
  assignCodes(lengths, 0, DISTANCES, codes);
  assignCodes(lengths, DISTANCES, SYMBOLS, codes);
  for (let index = 0, at = start; index < tokens.length; index++) {
    const token = tokens[index]!;
    let symbol = token === LITERAL ? content[at]! : lengthSymbol(token);
    out.bits(codes[symbol]!, lengths[symbol]!);
    at += token & LENGTH_MASK;
    if (token === LITERAL) continue;
    if (symbol > 264 && symbol < 285) out.bits(token - 3, (symbol - 261) >> 2);
    symbol = distanceSymbol(token);
    out.bits(codes[symbol]!, lengths[symbol]!);
    if (symbol > DISTANCES + 3) out.bits(distanceOf(token) - 1, (symbol - (DISTANCES + 2)) >> 1);
  }
  out.bits(codes[END_OF_BLOCK]!, lengths[END_OF_BLOCK]!);
}
