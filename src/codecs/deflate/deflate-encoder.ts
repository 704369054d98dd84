import type { Effort } from '../../base/run.ts';
import {
  DISTANCES,
  DYNAMIC,
  distanceSymbol,
  END_OF_BLOCK,
  FIXED,
  FIXED_LENGTHS,
  lengthSymbol,
  MAX_DISTANCE,
  MAX_LENGTH,
  RUN_ORDER,
  runExtraBits,
  STORED,
  SYMBOLS,
  shortestRun,
} from '../deflate-model/alphabet.ts';
import { canonicalCodes, codeLengths } from '../huffman.ts';
import { copyLength, type Lz77Format, parseLz77, type Search, symbolTables } from '../lz77.ts';
import { splitBlocks, type TokenBlock } from '../lz77-blocks.ts';

const STORED_BYTES = 0xffff;

const EXTRA_BITS = Uint8Array.from({ length: SYMBOLS }, (_, symbol) => {
  if (symbol >= DISTANCES) return Math.max(((symbol - DISTANCES) >> 1) - 1, 0);
  return symbol > 264 && symbol < 285 ? (symbol - 261) >> 2 : 0;
});

const REVERSED = Uint8Array.from({ length: 256 }, (_, byte) =>
  [0, 1, 2, 3, 4, 5, 6, 7].reduce((reversed, bit) => (reversed << 1) | ((byte >> bit) & 1), 0),
);
const FIXED_CODE = Uint8Array.from(FIXED_LENGTHS);
const LENGTH_SYMBOLS = Uint16Array.from({ length: MAX_LENGTH + 1 }, (_, length) => lengthSymbol(length));

const DEFLATE: Lz77Format = {
  window: MAX_DISTANCE,
  maxLength: MAX_LENGTH,
  mainSymbols: DISTANCES,
  extraBits: EXTRA_BITS,
  lengthSymbol: (length) => LENGTH_SYMBOLS[length]!,
  distanceSymbol: (distance) => distanceSymbol(distance << 9),
};

/** Deflates `bytes` from `start` on, choosing matches by their price and blocks by their gain. */
export function encodeDeflate(bytes: Uint8Array, start: number, search: Effort | Search, final: boolean): Buffer {
  const blocks = splitBlocks(parseLz77(bytes, start, DEFLATE, search), DEFLATE);
  const out = new BitWriter(storedSize(bytes.length - start) + 6 * blocks.length);
  let at = start;
  for (const [index, block] of blocks.entries()) {
    const end = at + contentLength(block.tokens);
    writeBlock(out, block, bytes.subarray(at, end), final && index === blocks.length - 1);
    at = end;
  }
  if (!final || blocks.length === 0) writeStored(out, bytes.subarray(0, 0), final);
  out.pad();
  return out.bytes.subarray(0, out.at);
}

export function storeDeflate(bytes: Uint8Array, final: boolean): Buffer {
  const out = new BitWriter(storedSize(bytes.length));
  writeStored(out, bytes, final);
  if (!final) writeStored(out, bytes.subarray(0, 0), false);
  return out.bytes.subarray(0, out.at);
}

/** With room for an empty block at the end. */
function storedSize(length: number): number {
  return length + 5 * (Math.floor(length / STORED_BYTES) + 2) + 1;
}

function contentLength(tokens: Uint32Array): number {
  let length = 0;
  for (let index = 0; index < tokens.length; index++)
    length += copyLength(tokens[index]!) + ((tokens[index]! - 256) >>> 31);
  return length;
}

function writeStored(out: BitWriter, bytes: Uint8Array, final: boolean): void {
  let at = 0;
  do {
    const block = bytes.subarray(at, at + STORED_BYTES);
    at += block.length;
    out.bits(2 * STORED + Number(final && at === bytes.length), 3);
    out.pad();
    out.bits(block.length, 16);
    out.bits(block.length ^ 0xffff, 16);
    out.put(block);
  } while (at < bytes.length);
}

/** In whichever of the three ways is shortest. */
function writeBlock(out: BitWriter, { tokens, counts }: TokenBlock, content: Uint8Array, final: boolean): void {
  counts[END_OF_BLOCK] = 1;
  const lengths = new Uint8Array(SYMBOLS);
  lengths.set(completeCode(counts.subarray(0, DISTANCES), 15));
  lengths.set(completeCode(counts.subarray(DISTANCES), 15), DISTANCES);
  const header = describeCodes(lengths);
  const dynamicBits = header.reduce((sum, field) => sum + (field & 31), bitsOf(counts, lengths));
  const fixedBits = bitsOf(counts, FIXED_CODE);
  if (8 * (content.length + 4) < Math.min(dynamicBits, fixedBits)) {
    writeStored(out, content, final);
  } else if (fixedBits <= dynamicBits) {
    out.bits(2 * FIXED + Number(final), 3);
    writeTokens(out, tokens, FIXED_CODE);
  } else {
    out.bits(2 * DYNAMIC + Number(final), 3);
    for (const field of header) out.bits(field >> 5, field & 31);
    writeTokens(out, tokens, lengths);
  }
}

/** PKUNZIP and others refuse a code of fewer than two symbols. */
function completeCode(counts: Uint32Array, limit: number): Uint8Array {
  const lengths = codeLengths(counts, limit);
  const first = lengths.findIndex(Boolean);
  if (first < 0) lengths.fill(1, 0, 2);
  else if (first === lengths.findLastIndex(Boolean)) lengths[first === 0 ? 1 : 0] = 1;
  return lengths;
}

function bitsOf(counts: Uint32Array, lengths: Uint8Array): number {
  let bits = 0;
  for (let symbol = 0; symbol < SYMBOLS; symbol++) bits += counts[symbol]! * (lengths[symbol]! + EXTRA_BITS[symbol]!);
  return bits;
}

/** The header of a dynamic block, as fields of value × 32 + width. */
function describeCodes(lengths: Uint8Array): number[] {
  const literals = lengths.subarray(0, DISTANCES).findLastIndex(Boolean) + 1;
  const distances = lengths.findLastIndex(Boolean) + 1 - DISTANCES;
  const listed = lengths.slice(0, literals + distances);
  listed.set(lengths.subarray(DISTANCES, DISTANCES + distances), literals);
  const runs = runsOf(listed);
  const counts = new Uint32Array(RUN_ORDER.length);
  for (const run of runs) counts[run & 31]!++;
  const runLengths = completeCode(counts, 7);
  const codes = reversedCodes(runLengths);
  const order = RUN_ORDER.slice(0, Math.max(RUN_ORDER.findLastIndex((symbol) => runLengths[symbol]) + 1, 4));
  const fields = [(literals - 257) * 32 + 5, (distances - 1) * 32 + 5, (order.length - 4) * 32 + 4];
  for (const symbol of order) fields.push(runLengths[symbol]! * 32 + 3);
  for (const run of runs) {
    const symbol = run & 31;
    const extra = ((run >> 5) - shortestRun(symbol)) << runLengths[symbol]!;
    fields.push((codes[symbol]! | extra) * 32 + runLengths[symbol]! + runExtraBits(symbol));
  }
  return fields;
}

/** For each run, its symbol + 32 × the number of lengths that it gives. */
function runsOf(lengths: Uint8Array): number[] {
  const runs: number[] = [];
  for (let at = 0; at < lengths.length; ) {
    const length = lengths[at]!;
    const longest = length === 0 ? 138 : length === lengths[at - 1] ? 6 : 1;
    let count = 1;
    while (count < longest && lengths[at + count] === length) count++;
    if (count < 3) count = 1;
    runs.push(count * 32 + (count === 1 ? length : length > 0 ? 16 : count < 11 ? 17 : 18));
    at += count;
  }
  return runs;
}

/** Deflate writes codewords from their highest bit, and all else from the lowest. */
function reversedCodes(lengths: Uint8Array): Uint16Array {
  const codes = canonicalCodes(lengths);
  for (let symbol = 0; symbol < codes.length; symbol++) {
    const code = codes[symbol]!;
    codes[symbol] = ((REVERSED[code & 255]! << 8) | REVERSED[code >> 8]!) >> (16 - lengths[symbol]!);
  }
  return codes;
}

function writeTokens(out: BitWriter, tokens: Uint32Array, lengths: Uint8Array): void {
  const codes = new Uint16Array(SYMBOLS);
  codes.set(reversedCodes(lengths.subarray(0, DISTANCES)));
  codes.set(reversedCodes(lengths.subarray(DISTANCES)), DISTANCES);
  // Each literal and each length as one field, of value × 32 + width. A symbol's range starts at a multiple of its
  // size, so the extra bits are the number's lowest.
  const fields = new Int32Array(256 + MAX_LENGTH + 1);
  for (let byte = 0; byte < 256; byte++) fields[byte] = (codes[byte]! << 5) | lengths[byte]!;
  for (let length = 3; length <= MAX_LENGTH; length++) {
    const symbol = LENGTH_SYMBOLS[length]!;
    const extra = (length - 3) & ((1 << EXTRA_BITS[symbol]!) - 1);
    fields[256 + length] =
      ((codes[symbol]! | (extra << lengths[symbol]!)) << 5) | (lengths[symbol]! + EXTRA_BITS[symbol]!);
  }
  out.tokens(tokens, fields, codes, lengths);
  out.bits(codes[END_OF_BLOCK]!, lengths[END_OF_BLOCK]!);
}

/** Bits go lowest first. Every call stores a whole word, which spares it a branch. */
class BitWriter {
  readonly bytes: Buffer;
  readonly #view: DataView;
  at = 0;
  #held = 0;
  #count = 0;

  constructor(size: number) {
    this.bytes = Buffer.allocUnsafe(size + 4);
    this.#view = new DataView(this.bytes.buffer, this.bytes.byteOffset, this.bytes.length);
  }

  /** `value` has no more than `count` bits, which is at most 23. */
  bits(value: number, count: number): void {
    const held = this.#held | (value << this.#count);
    const total = this.#count + count;
    this.#view.setInt32(this.at, held, true);
    this.at += total >> 3;
    this.#held = held >> (total & 24);
    this.#count = total & 7;
  }

  /** `bits` three times a token, with the state in locals and no branch: a literal's distance has no bits. */
  tokens(tokens: Uint32Array, fields: Int32Array, codes: Uint16Array, lengths: Uint8Array): void {
    const { distances } = symbolTables(DEFLATE);
    const view = this.#view;
    let { at } = this;
    let held = this.#held;
    let count = this.#count;
    for (let index = 0; index < tokens.length; index++) {
      const token = tokens[index]! | 0;
      const isCopy = (255 - token) >> 31;
      const field = fields[(token & ~isCopy) | ((256 + copyLength(token)) & isCopy)]!;
      const symbol = distances[token & 0xffff]!;
      const extraBits = EXTRA_BITS[symbol]! & isCopy;
      held |= (field >> 5) << count;
      count += field & 31;
      view.setInt32(at, held, true);
      at += count >> 3;
      held = (held >> (count & 24)) | ((codes[symbol]! & isCopy) << (count & 7));
      count = (count & 7) + (lengths[symbol]! & isCopy);
      view.setInt32(at, held, true);
      at += count >> 3;
      held = (held >> (count & 24)) | ((token & ((1 << extraBits) - 1)) << (count & 7));
      count = (count & 7) + extraBits;
      view.setInt32(at, held, true);
      at += count >> 3;
      held >>= count & 24;
      count &= 7;
    }
    this.at = at;
    this.#held = held;
    this.#count = count;
  }

  pad(): void {
    this.bits(0, -this.#count & 7);
  }

  put(bytes: Uint8Array): void {
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }
}
