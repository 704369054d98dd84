import type { Effort } from '../../base/run.ts';
import { canonicalCodes, codeLengths } from '../huffman.ts';
import { copyDistance, copyLength, type Lz77Format, parseLz77 } from '../lz77.ts';
import { countSymbols, splitBlocks, type TokenBlock } from '../lz77-blocks.ts';
import { type BitString, BitWriter } from './bit-writer.ts';
import {
  DIALECTS,
  type Dialect,
  type DialectName,
  LENGTH_BIAS,
  LENGTH_SYMBOLS,
  MAX_CODE_BITS,
  MAX_COPY,
  TOKEN_SYMBOLS,
} from './dialects.ts';

/** A part of one member. The bits of its pieces, joined in order, are the member's packed data. */
export interface Piece {
  data: Uint8Array;
  /** Where the piece begins in `data`; before that lies the end of the piece before. */
  start: number;
  last: boolean;
}

/** More than the descriptions of a block's three codes can take. */
const DESCRIPTION_BYTES = 1200;

const formats = new Map<Dialect, Lz77Format>();

export function encodePiece({ data, start, last }: Piece, name: DialectName, effort: Effort): BitString {
  const dialect = DIALECTS[name];
  const format = formats.get(dialect) ?? formatOf(dialect);
  const tokens = parseLz77(data, start, format, effort);
  // The Unarchiver 1.10 reads ahead by a code's longest codeword and fails at the end of the data, unless the last
  // token has a block of its own or an end block follows.
  const alone = tokens.subarray(last && !dialect.endBlock ? -1 : tokens.length);
  const blocks = splitBlocks(tokens.subarray(0, tokens.length - alone.length), format);
  if (alone.length > 0) blocks.push({ tokens: alone, counts: countSymbols(alone, format) });
  const out = new BitWriter();
  for (const block of blocks) writeBlock(out, block, dialect);
  if (last && dialect.endBlock) {
    out.reserve(2);
    out.write(0, 16);
  }
  return out.finish();
}

const lengthSymbol = (length: number): number => length + LENGTH_BIAS;
const distanceSymbol = (distance: number): number => TOKEN_SYMBOLS + 32 - Math.clz32(distance - 1);

function formatOf(dialect: Dialect): Lz77Format {
  const extraBits = Uint8Array.from({ length: TOKEN_SYMBOLS + dialect.distanceSymbols }, (_, symbol) =>
    Math.max(symbol - TOKEN_SYMBOLS - 1, 0),
  );
  const { window } = dialect;
  const format = { window, maxLength: MAX_COPY, mainSymbols: TOKEN_SYMBOLS, extraBits, lengthSymbol, distanceSymbol };
  formats.set(dialect, format);
  return format;
}

function writeBlock(out: BitWriter, { tokens, counts }: TokenBlock, dialect: Dialect): void {
  const tokenLengths = completeCode(counts.subarray(0, TOKEN_SYMBOLS));
  const distanceLengths = completeCode(counts.subarray(TOKEN_SYMBOLS));
  out.reserve(DESCRIPTION_BYTES + 6 * tokens.length);
  out.write(tokens.length, 16);
  describeTokenCode(out, tokenLengths);
  describeSmallCode(out, distanceLengths, dialect.countBits, false);
  writeTokens(out, tokens, tokenLengths, distanceLengths);
}

/** Adds unused symbols to make up two: libarchive can fail on the single-symbol form. */
function completeCode(counts: Uint32Array): Uint8Array {
  const lengths = codeLengths(counts, MAX_CODE_BITS);
  const count = describedCount(lengths);
  if (count === 0) return lengths.fill(1, 0, 2);
  if (lengths[count - 1] === 1 && lengths.findIndex(Boolean) === count - 1) lengths[count === 1 ? 1 : count - 2] = 1;
  return lengths;
}

function describedCount(lengths: Uint8Array): number {
  let count = lengths.length;
  while (count > 0 && lengths[count - 1] === 0) count--;
  return count;
}

function describeSmallCode(out: BitWriter, lengths: Uint8Array, countBits: number, skipsAfterThird: boolean): void {
  const count = describedCount(lengths);
  out.write(count, countBits);
  for (let symbol = 0; symbol < count; ) {
    const length = lengths[symbol++]!;
    if (length < 7) out.write(length, 3);
    else out.write((1 << (length - 3)) - 2, length - 3);
    if (!skipsAfterThird || symbol !== 3) continue;
    while (symbol < Math.min(6, count) && lengths[symbol] === 0) symbol++;
    out.write(symbol - 3, 2);
  }
}

function describeTokenCode(out: BitWriter, tokenLengths: Uint8Array): void {
  const count = describedCount(tokenLengths);
  const counts = new Uint32Array(LENGTH_SYMBOLS);
  forEachLengthSymbol(tokenLengths, count, (symbol) => counts[symbol]!++);
  const lengths = completeCode(counts);
  const codes = canonicalCodes(lengths);
  describeSmallCode(out, lengths, 5, true);
  out.write(count, 9);
  forEachLengthSymbol(tokenLengths, count, (symbol, extra, extraBits) => {
    out.write(codes[symbol]!, lengths[symbol]!);
    out.write(extra, extraBits);
  });
}

type LengthVisitor = (symbol: number, extra: number, extraBits: number) => void;

function forEachLengthSymbol(lengths: Uint8Array, count: number, visit: LengthVisitor): void {
  let zeros = 0;
  for (let symbol = 0; symbol < count; symbol++) {
    if (lengths[symbol] === 0) {
      zeros++;
      continue;
    }
    for (; zeros === 19 || zeros === 2 || zeros === 1; zeros--) visit(0, 0, 0);
    if (zeros >= 20) visit(2, zeros - 20, 9);
    else if (zeros > 0) visit(1, zeros - 3, 4);
    zeros = 0;
    visit(lengths[symbol]! + 2, 0, 0);
  }
}

function writeTokens(out: BitWriter, tokens: Uint32Array, tokenLengths: Uint8Array, distanceLengths: Uint8Array): void {
  const tokenCodes = canonicalCodes(tokenLengths);
  const distanceCodes = canonicalCodes(distanceLengths);
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    const symbol = token < 256 ? token : lengthSymbol(copyLength(token));
    out.write(tokenCodes[symbol]!, tokenLengths[symbol]!);
    if (token < 256) continue;
    const back = copyDistance(token) - 1;
    const width = 32 - Math.clz32(back);
    out.write(distanceCodes[width]!, distanceLengths[width]!);
    if (width > 1) out.write(back - (1 << (width - 1)), width - 1);
  }
}
