import { type CrushError, damaged } from '../../base/errors.ts';
import { HuffmanDecoder } from '../huffman.ts';
import type { BitReader } from './bit-reader.ts';
import { copyBack, type Method } from './decode.ts';
import { type Dialect, LENGTH_BIAS, LENGTH_SYMBOLS, MAX_CODE_BITS, MAX_COPY, TOKEN_SYMBOLS } from './dialects.ts';

/** LHA's -lh4- to -lh7-, ARJ's methods 1 to 3 and ZOO's method 2. */
export class StaticHuffman implements Method {
  readonly window: number;
  readonly longestStep = MAX_COPY;
  readonly startsWithSpaces: boolean;
  readonly #dialect: Dialect;
  readonly #tokens = new HuffmanDecoder(10);
  /** The length code while a block is described, then its distance code. */
  readonly #small = new HuffmanDecoder(7);
  #tokensLeft = 0;

  constructor(dialect: Dialect) {
    this.#dialect = dialect;
    this.window = dialect.window;
    this.startsWithSpaces = dialect.startsWithSpaces;
  }

  decode(bits: BitReader, out: Uint8Array, start: number, stop: number): number {
    let at = start;
    while (at < stop && bits.ready) {
      if (this.#tokensLeft === 0) this.#beginBlock(bits);
      else at = this.#decodeTokens(bits, out, at, stop);
    }
    return at;
  }

  #decodeTokens(bits: BitReader, out: Uint8Array, start: number, stop: number): number {
    const tokens = this.#tokens;
    const distances = this.#small;
    let left = this.#tokensLeft;
    let at = start;
    for (; left > 0 && at < stop && bits.ready; left--) {
      const token = readSymbol(bits, tokens);
      if (token < 256) {
        out[at++] = token;
        continue;
      }
      const width = readSymbol(bits, distances);
      const distance = width === 0 ? 1 : 1 + (1 << (width - 1)) + bits.read(width - 1);
      if (distance > this.window) throw damaged('a member copies from too far back');
      at = copyBack(out, at, token - LENGTH_BIAS, distance);
    }
    this.#tokensLeft = left;
    return at;
  }

  #beginBlock(bits: BitReader): void {
    this.#tokensLeft = bits.read(16);
    if (this.#tokensLeft === 0) throw damaged("a member's packed data ends too early");
    const { distanceSymbols, countBits } = this.#dialect;
    readCode(bits, this.#small, LENGTH_SYMBOLS, 5, (lengths) => readSmallLengths(bits, lengths, true));
    readCode(bits, this.#tokens, TOKEN_SYMBOLS, 9, (lengths) => readTokenLengths(bits, lengths, this.#small));
    readCode(bits, this.#small, distanceSymbols, countBits, (lengths) => readSmallLengths(bits, lengths, false));
  }
}

const described = new Uint8Array(TOKEN_SYMBOLS);

function badCode(): CrushError {
  return damaged('a member has an impossible Huffman code');
}

/** The code must be complete, so that any bits are a codeword. */
function readSymbol(bits: BitReader, code: HuffmanDecoder): number {
  const entry = code.find(bits.peek());
  bits.skip(entry & 31);
  return entry >> 5;
}

function readCode(
  bits: BitReader,
  code: HuffmanDecoder,
  symbols: number,
  countBits: number,
  readLengths: (lengths: Uint8Array) => void,
): void {
  const count = bits.read(countBits);
  if (count > symbols) throw badCode();
  if (count === 0) {
    const only = bits.read(countBits);
    if (only >= symbols) throw badCode();
    code.loadSingle(only);
    return;
  }
  const lengths = described.subarray(0, count).fill(0);
  readLengths(lengths);
  if (code.load(lengths) !== 'complete') throw badCode();
}

function readSmallLengths(bits: BitReader, lengths: Uint8Array, skipsAfterThird: boolean): void {
  for (let symbol = 0; symbol < lengths.length; ) {
    let length = bits.read(3);
    if (length === 7) length += bits.readOnes(10);
    if (length > MAX_CODE_BITS) throw badCode();
    lengths[symbol++] = length;
    if (skipsAfterThird && symbol === 3) symbol += bits.read(2);
  }
}

function readTokenLengths(bits: BitReader, lengths: Uint8Array, lengthCode: HuffmanDecoder): void {
  let symbol = 0;
  while (symbol < lengths.length) {
    const value = readSymbol(bits, lengthCode);
    if (value > 2) lengths[symbol++] = value - 2;
    else if (value === 2) symbol += 20 + bits.read(9);
    else symbol += value === 1 ? 3 + bits.read(4) : 1;
  }
  if (symbol > lengths.length) throw badCode();
}
