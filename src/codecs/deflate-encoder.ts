import type { Effort } from '../base/run.ts';
import {
  assignCodes,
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
} from './deflate-model/alphabet.ts';
import { BitWriter } from './deflate-model/bit-writer.ts';
import { codeLengths } from './huffman.ts';
import { copyDistance, copyLength, type Lz77Format, parseLz77 } from './lz77.ts';
import { splitBlocks, type TokenBlock } from './lz77-blocks.ts';

const STORED_BYTES = 0xffff;

const EXTRA_BITS = Uint8Array.from({ length: SYMBOLS }, (_, symbol) => {
  if (symbol >= DISTANCES) return Math.max(((symbol - DISTANCES) >> 1) - 1, 0);
  return symbol > 264 && symbol < 285 ? (symbol - 261) >> 2 : 0;
});

const DEFLATE: Lz77Format = {
  window: MAX_DISTANCE,
  maxLength: MAX_LENGTH,
  mainSymbols: DISTANCES,
  extraBits: EXTRA_BITS,
  lengthSymbol,
  distanceSymbol: (distance) => distanceSymbol(distance << 9),
};

/** Deflates `bytes` from `start` on, choosing matches by their price and blocks by their gain. */
export function encodeDeflate(bytes: Uint8Array, start: number, effort: Effort, final: boolean): Buffer {
  const blocks = splitBlocks(parseLz77(bytes, start, DEFLATE, effort), DEFLATE);
  const out = new BitWriter(storedSize(bytes.length - start) + 6 * blocks.length);
  let at = start;
  for (const [index, block] of blocks.entries()) {
    const end = at + contentLength(block.tokens);
    writeBlock(out, block, bytes.subarray(at, end), final && index === blocks.length - 1);
    at = end;
  }
  if (!final || blocks.length === 0) writeStored(out, bytes.subarray(0, 0), final);
  out.pad(0);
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
  for (let index = 0; index < tokens.length; index++) length += copyLength(tokens[index]!) || 1;
  return length;
}

function writeStored(out: BitWriter, bytes: Uint8Array, final: boolean): void {
  let at = 0;
  do {
    const block = bytes.subarray(at, at + STORED_BYTES);
    at += block.length;
    out.bits(2 * STORED + Number(final && at === bytes.length), 3);
    out.pad(0);
    out.bits(block.length, 16);
    out.bits(~block.length, 16);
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
  const fixedBits = bitsOf(counts, FIXED_LENGTHS);
  if (8 * (content.length + 4) < Math.min(dynamicBits, fixedBits)) {
    writeStored(out, content, final);
  } else if (fixedBits <= dynamicBits) {
    out.bits(2 * FIXED + Number(final), 3);
    writeTokens(out, tokens, FIXED_LENGTHS);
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
  const codes = new Uint16Array(RUN_ORDER.length);
  assignCodes(runLengths, 0, RUN_ORDER.length, codes);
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

function writeTokens(out: BitWriter, tokens: Uint32Array, lengths: Uint8Array): void {
  const codes = new Uint16Array(SYMBOLS);
  assignCodes(lengths, 0, DISTANCES, codes);
  assignCodes(lengths, DISTANCES, SYMBOLS, codes);
  for (let index = 0; index < tokens.length; index++) {
    const token = tokens[index]!;
    if (token < 256) {
      out.bits(codes[token]!, lengths[token]!);
      continue;
    }
    // A symbol's range starts at a multiple of its size, so the extra bits are the number's lowest.
    const length = lengthSymbol(copyLength(token));
    const distance = DEFLATE.distanceSymbol(copyDistance(token));
    out.bits(codes[length]!, lengths[length]!);
    out.bits(copyLength(token) - 3, EXTRA_BITS[length]!);
    out.bits(codes[distance]!, lengths[distance]!);
    out.bits(copyDistance(token) - 1, EXTRA_BITS[distance]!);
  }
  out.bits(codes[END_OF_BLOCK]!, lengths[END_OF_BLOCK]!);
}
