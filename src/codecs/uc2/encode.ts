import type { Effort } from '../../base/run.ts';
import { canonicalCodes, codeLengths } from '../huffman.ts';
import { copyDistance, copyLength, parseLz77 } from '../lz77.ts';
import { splitBlocks, type TokenBlock } from '../lz77-blocks.ts';
import { type BitString, BitWriter } from '../lzh/bit-writer.ts';
import { describeLengths, PRESET_LENGTHS } from './code-lengths.ts';
import { BASES, END_DISTANCE, EXTRA_BITS, MAIN_SYMBOLS, MAX_CODE_BITS, SYMBOLS, UC2 } from './symbols.ts';

const END_SYMBOL = UC2.distanceSymbol(END_DISTANCE);
const MOST_TOKEN_BYTES = 7;
const PRESET_BLOCK = 0b10;
const DESCRIBED_BLOCK = 0b11;

/**
 * The blocks for `data` from `start` on; the bytes before are its history. Unless it is the `last` piece of its stream,
 * it leaves the preset code lengths in force, so that the next piece can be encoded without it.
 */
export function encodeUc2Piece(data: Uint8Array, start: number, last: boolean, effort: Effort): BitString {
  const writer = new BitWriter();
  let old: Uint8Array = PRESET_LENGTHS;
  for (const block of splitBlocks(parseLz77(data, start, UC2, effort), UC2)) old = writeBlock(writer, block, old);
  if (!last) {
    writer.reserve(MOST_TOKEN_BYTES);
    writer.write(PRESET_BLOCK, 2);
    writeTokens(writer, new Uint32Array(0), PRESET_LENGTHS);
  }
  return writer.finish();
}

/** Joins the pieces of one stream, and turns their bits into little-endian words. */
export class Uc2Joiner {
  readonly #writer = new BitWriter();

  add(piece: BitString, last: boolean): Buffer {
    this.#writer.append(piece);
    // The closing bit, and enough to fill its word.
    if (last) this.#writer.write(0, 16);
    const words = this.#writer.take();
    return Buffer.from(words.buffer, words.byteOffset, words.length).swap16();
  }
}

/** A whole stream. */
export function encodeUc2(data: Uint8Array, history: Uint8Array, effort: Effort): Buffer {
  return new Uc2Joiner().add(encodeUc2Piece(Buffer.concat([history, data]), history.length, true, effort), true);
}

/** Returns the code lengths that it used. */
function writeBlock(writer: BitWriter, { tokens, counts }: TokenBlock, old: Uint8Array): Uint8Array {
  counts[END_SYMBOL]!++;
  counts[MAIN_SYMBOLS]!++;
  const own = new Uint8Array(SYMBOLS);
  own.set(codeLengths(counts.subarray(0, MAIN_SYMBOLS), MAX_CODE_BITS));
  own.set(codeLengths(counts.subarray(MAIN_SYMBOLS), MAX_CODE_BITS), MAIN_SYMBOLS);
  const description = describeLengths(own, old);
  const saving = counts.reduce((bits, count, symbol) => bits + count * (PRESET_LENGTHS[symbol]! - own[symbol]!), 0);
  const lengths = saving <= description.bits ? PRESET_LENGTHS : own;
  writer.reserve(description.bytes.length + (tokens.length + 2) * MOST_TOKEN_BYTES);
  writer.write(lengths === own ? DESCRIBED_BLOCK : PRESET_BLOCK, 2);
  if (lengths === own) writer.append(description);
  writeTokens(writer, tokens, lengths);
  return lengths;
}

function writeTokens(writer: BitWriter, tokens: Uint32Array, lengths: Uint8Array): void {
  const codes = new Uint16Array(SYMBOLS);
  codes.set(canonicalCodes(lengths.subarray(0, MAIN_SYMBOLS)));
  codes.set(canonicalCodes(lengths.subarray(MAIN_SYMBOLS)), MAIN_SYMBOLS);
  const writeNumber = (symbol: number, value: number): void => {
    writer.write(codes[symbol]!, lengths[symbol]!);
    writer.write(value - BASES[symbol]!, EXTRA_BITS[symbol]!);
  };
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    if (token < 256) {
      writer.write(codes[token]!, lengths[token]!);
    } else {
      writeNumber(UC2.distanceSymbol(copyDistance(token)), copyDistance(token));
      writeNumber(UC2.lengthSymbol(copyLength(token)), copyLength(token));
    }
  }
  writeNumber(END_SYMBOL, END_DISTANCE);
  writeNumber(MAIN_SYMBOLS, BASES[MAIN_SYMBOLS]!);
}
