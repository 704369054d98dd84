import { wasmModule } from '../base/built-files.ts';
import type { Effort } from '../base/run.ts';

/**
 * What a format allows, and how it codes tokens, so that the parser can price them. Its symbols (at most 1024) are
 * numbered through two Huffman codes: the main one, which begins with the 256 literals, and then the second.
 */
export interface Lz77Format {
  /** The greatest distance, up to 65536. */
  window: number;
  /** The longest copy, from 256 to 32768. The shortest is 3. */
  maxLength: number;
  mainSymbols: number;
  /** For every symbol of both codes, the number of plain bits that follow it. */
  extraBits: ArrayLike<number>;
  lengthSymbol(length: number): number;
  distanceSymbol(distance: number): number;
}

/** A token below 256 is that byte; any other is a copy. */
export function copyLength(token: number): number {
  return token >>> 16;
}

export function copyDistance(token: number): number {
  return (token & 0xffff) + 1;
}

export interface Search {
  /** How many places are tried for a match. */
  depth: number;
  /** A match of this length is taken without looking at the bytes that follow its start. */
  enough: number;
  /** Rounds of parsing by price; with none, the parse is lazy. */
  passes: number;
}

const SEARCHES: Record<Effort, Search> = {
  fast: { depth: 6, enough: 16, passes: 0 },
  normal: { depth: 64, enough: 256, passes: 0 },
  max: { depth: 96, enough: 128, passes: 2 },
};

type Layout = Record<
  'DISTANCE_SYMBOLS' | 'EXTRA_BITS' | 'INPUT' | 'LENGTH_SYMBOLS' | 'SEGMENT' | 'TOKENS',
  { value: number }
>;

interface Parser extends Layout {
  memory: WebAssembly.Memory;
  begin(window: number, maxLength: number, mainSymbols: number, symbols: number, start: number): void;
  parseLazily(start: number, end: number, depth: number, enough: number): number;
  parseByPrice(start: number, end: number, depth: number, enough: number, passes: number): number;
}

const PAGE = 65536;
/** The parser reads whole words, so a little past the input. */
const OVERREAD = 16;

let scratch = new Uint32Array(0);
const parsers = new WeakMap<Lz77Format, Parser>();

/**
 * Tokens for `data` from `start` on; the bytes before it are history that copies may reach into. Memory is some times
 * the size of `data`, so cut long input into pieces. Tables are kept for each `format` object: pass the same one.
 */
export function parseLz77(data: Uint8Array, start: number, format: Lz77Format, effort: Effort | Search): Uint32Array {
  const parser = parsers.get(format) ?? createParser(format);
  const { depth, enough, passes } = typeof effort === 'string' ? SEARCHES[effort] : effort;
  const history = Math.min(start, format.window);
  const input = parser.INPUT.value;
  const end = input + history + data.length - start;
  reserve(parser.memory, end + OVERREAD);
  const memory = new Uint8Array(parser.memory.buffer);
  memory.set(data.subarray(start - history), input);
  memory.fill(0, end, end + OVERREAD);
  parser.begin(format.window, format.maxLength, format.mainSymbols, format.extraBits.length, input + history);

  if (scratch.length < data.length - start) scratch = new Uint32Array(data.length - start);
  const tokens = scratch;
  let count = 0;
  for (let at = input + history; at < end; at += parser.SEGMENT.value) {
    const stop = Math.min(at + parser.SEGMENT.value, end);
    const made =
      passes > 0 ? parser.parseByPrice(at, stop, depth, enough, passes) : parser.parseLazily(at, stop, depth, enough);
    tokens.set(new Uint32Array(memory.buffer, parser.TOKENS.value, made), count);
    count += made;
  }
  return tokens.slice(0, count);
}

/** By length, with 0 for a literal; and by distance - 1. */
type SymbolTables = Record<'lengths' | 'distances', Uint16Array>;

const tables = new WeakMap<Lz77Format, SymbolTables>();

export function symbolTables(format: Lz77Format): SymbolTables {
  const known = tables.get(format);
  if (known) return known;
  const lengths = new Uint16Array(format.maxLength + 1);
  const distances = new Uint16Array(format.window);
  for (let length = 3; length <= format.maxLength; length++) lengths[length] = format.lengthSymbol(length);
  for (let back = 0; back < format.window; back++) distances[back] = format.distanceSymbol(back + 1);
  tables.set(format, { lengths, distances });
  return { lengths, distances };
}

function createParser(format: Lz77Format): Parser {
  const parser = new WebAssembly.Instance(wasmModule('lz77-parser')).exports as unknown as Parser;
  reserve(parser.memory, parser.INPUT.value);
  const { buffer } = parser.memory;
  const { lengths, distances } = symbolTables(format);
  new Uint16Array(buffer, parser.LENGTH_SYMBOLS.value).set(lengths);
  new Uint16Array(buffer, parser.DISTANCE_SYMBOLS.value).set(distances);
  new Uint8Array(buffer).set(format.extraBits, parser.EXTRA_BITS.value);
  parsers.set(format, parser);
  return parser;
}

function reserve(memory: WebAssembly.Memory, bytes: number): void {
  const missing = bytes - memory.buffer.byteLength;
  if (missing > 0) memory.grow(Math.ceil(missing / PAGE));
}
