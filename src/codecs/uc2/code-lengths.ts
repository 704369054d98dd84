import { damaged } from '../../base/errors.ts';
import { canonicalCodes, codeLengths, HuffmanDecoder } from '../huffman.ts';
import type { BitReader } from '../lzh/bit-reader.ts';
import { type BitString, BitWriter } from '../lzh/bit-writer.ts';
import { SYMBOLS } from './symbols.ts';

// A block's code lengths are sent as ranks: how far each is from the symbol's length in the block before.

const PRESET_ROWS = [
  [0, 9],
  [32, 8],
  [128, 10],
  [256, 6],
  [272, 7],
  [284, 8],
  [290, 9],
  [300, 10],
  [316, 4],
  [325, 5],
  [334, 6],
] as const;

export const PRESET_LENGTHS = new Uint8Array(SYMBOLS);
for (const [first, length] of PRESET_ROWS) PRESET_LENGTHS.fill(length, first);
for (const symbol of [10, 12, 32, 46, 58, 92]) PRESET_LENGTHS[symbol] = 7;

/** Not a rank: the next value, and SHORTEST_RUN, count more copies of the latest rank. */
const RUN = 14;
const SHORTEST_RUN = 5;
const RANK_CODE_BITS = 7;

/** For each old length, the new ones from the nearest on. An unused symbol counts as of length 14. */
const BY_RANK = Array.from({ length: 14 }, (_, old) => {
  const gap = (length: number): number => Math.abs(length - (old || 14));
  const lengths = Array.from({ length: 14 }, (_, index) => index + 1);
  return lengths.sort((a, b) => gap(a) - gap(b) || a - b).map((length) => length % 14);
});

const HIGH_BYTES = 2;
const CONTROLS = 1;

function flagNeededFor(symbol: number): number {
  if (symbol >= 128) return symbol < 256 ? HIGH_BYTES : 0;
  return symbol >= 32 || symbol === 9 || symbol === 10 || symbol === 12 || symbol === 13 ? 0 : CONTROLS;
}

/** The symbols that are sent, for each value of the two flags. */
const SENT = [0, 1, 2, 3].map((flags) =>
  [...PRESET_LENGTHS.keys()].filter((symbol) => !(flagNeededFor(symbol) & ~flags)),
);

export function describeLengths(lengths: Uint8Array, old: Uint8Array): BitString {
  const flags = lengths.reduce((all, length, symbol) => (length > 0 ? all | flagNeededFor(symbol) : all), 0);
  const values = withRuns(SENT[flags]!.map((symbol) => BY_RANK[old[symbol]!]!.indexOf(lengths[symbol]!)));
  const counts = new Uint32Array(RUN + 1);
  for (const value of values) counts[value]!++;
  const bits = codeLengths(counts, RANK_CODE_BITS);
  const codes = canonicalCodes(bits);
  const writer = new BitWriter();
  writer.reserve(SYMBOLS);
  writer.write(flags, 2);
  for (const length of bits) writer.write(length, 3);
  for (const value of values) writer.write(codes[value]!, bits[value]!);
  return writer.finish();
}

function withRuns(ranks: number[]): number[] {
  const values: number[] = [];
  for (let at = 0; at < ranks.length; ) {
    const rank = ranks[at++]!;
    values.push(rank);
    let run = 0;
    while (run < SHORTEST_RUN + RUN && ranks[at + run] === rank) run++;
    if (run < SHORTEST_RUN) continue;
    values.push(RUN, run - SHORTEST_RUN);
    at += run;
  }
  return values;
}

const rankCode = new HuffmanDecoder(RANK_CODE_BITS);

export function readLengths(reader: BitReader, old: Uint8Array): Uint8Array {
  const sent = SENT[reader.read(2)]!;
  loadCode(
    rankCode,
    Uint8Array.from({ length: RUN + 1 }, () => reader.read(3)),
  );
  const lengths = new Uint8Array(SYMBOLS);
  for (let at = 0, rank = 0; at < sent.length; ) {
    const value = readSymbol(reader, rankCode);
    const end = at + (value === RUN ? readSymbol(reader, rankCode) + SHORTEST_RUN : 1);
    if (end > sent.length) throw damaged('a block has too many code lengths');
    if (value !== RUN) rank = value;
    for (; at < end; at++) lengths[sent[at]!] = BY_RANK[old[sent[at]!]!]![rank]!;
  }
  return lengths;
}

export function loadCode(code: HuffmanDecoder, lengths: Uint8Array): void {
  if (code.load(lengths) === 'oversubscribed') throw damaged('a block has impossible code lengths');
}

export function readSymbol(reader: BitReader, code: HuffmanDecoder): number {
  const entry = code.find(reader.peek());
  if (entry < 0) throw damaged('a block has bits that are no code');
  reader.skip(entry & 31);
  return entry >> 5;
}
