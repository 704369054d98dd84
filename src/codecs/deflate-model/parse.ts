import {
  assignCodes,
  DISTANCES,
  DYNAMIC,
  distanceOf,
  END_OF_BLOCK,
  FIXED,
  FIXED_LENGTHS,
  LENGTH_MASK,
  LITERAL,
  LONG_SPELLING,
  MAX_LENGTH,
  RUN_ORDER,
  runExtraBits,
  STORED,
  SYMBOLS,
  shortestRun,
  type Trees,
} from './alphabet.ts';

export interface Block {
  type: number;
  /** Its place in the content. */
  start: number;
  end: number;
  /** Its place in the stream's tokens. */
  firstToken: number;
  endToken: number;
  /** The bits that a stored block skips before its size. */
  padding: number;
  trees: Trees | undefined;
  /** It is empty and stored, and no later match reaches back past it: a full flush. */
  forgets: boolean;
}

/** All that a raw deflate stream says. */
export interface ParsedStream {
  content: Buffer;
  tokens: Int32Array;
  blocks: Block[];
  /** The bits that fill its last byte. */
  padding: number;
  /** Its own size in bytes. */
  size: number;
}

/** Blocks cost memory, so a stream may have this many, and one more for every 32 bytes of its content. */
const SPARE_BLOCKS = 4096;
const QUICK_BITS = 10;
const QUICK_SIZE = 1 << QUICK_BITS;
const INVALID = new Error('not a deflate stream');
const codes = new Uint16Array(SYMBOLS);

/** Entries are symbol × 16 + length; or for longer codes, minus the place of a table for their last five bits. */
function fillTable(table: Int32Array, lengths: number[], first: number, end: number): Int32Array {
  let used = 0;
  for (let symbol = first; symbol < end; symbol++) if (lengths[symbol]) used += 32768 >> lengths[symbol]!;
  if (used > 32768) throw INVALID;
  assignCodes(lengths, first, end, codes);
  table.fill(0, 0, QUICK_SIZE);
  for (let symbol = first, free = QUICK_SIZE; symbol < end; symbol++) {
    const length = lengths[symbol]!;
    if (length === 0) continue;
    const entry = (symbol - first) * 16 + length;
    const code = codes[symbol]!;
    if (length <= QUICK_BITS) {
      for (let at = code; at < QUICK_SIZE; at += 1 << length) table[at] = entry;
      continue;
    }
    const prefix = code & (QUICK_SIZE - 1);
    if (table[prefix] === 0) {
      table[prefix] = -free;
      table.fill(0, free, free + 32);
      free += 32;
    }
    for (let at = code >> QUICK_BITS; at < 32; at += 1 << (length - QUICK_BITS)) table[at - table[prefix]!] = entry;
  }
  return table;
}

const newTable = (): Int32Array => new Int32Array(QUICK_SIZE + 32 * DISTANCES);
const literalTable = newTable();
const distanceTable = newTable();
const fixedLiterals = fillTable(newTable(), FIXED_LENGTHS, 0, DISTANCES);
const fixedDistances = fillTable(newTable(), FIXED_LENGTHS, DISTANCES, SYMBOLS);

function markFullFlushes(blocks: Block[], tokens: Int32Array, size: number): void {
  const isFlush = (block: Block): boolean => block.type === STORED && block.start === block.end && block.end < size;
  if (!blocks.some(isFlush)) return;
  let earliestSource = size;
  for (const block of blocks.toReversed()) {
    block.forgets = isFlush(block) && earliestSource >= block.end;
    for (let index = block.firstToken, at = block.start; index < block.endToken; index++) {
      earliestSource = Math.min(earliestSource, at - distanceOf(tokens[index]!));
      at += tokens[index]! & LENGTH_MASK;
    }
  }
}

class Parser {
  readonly #input: Buffer;
  readonly #maxBytes: number;
  #at = 0;
  #held = 0;
  #count = 0;
  #content: Buffer;
  #size = 0;
  #tokens: Int32Array;
  #tokenCount = 0;

  constructor(input: Buffer, maxBytes: number, expectedBytes: number) {
    this.#input = input;
    this.#maxBytes = maxBytes;
    this.#content = Buffer.allocUnsafe(Math.min(expectedBytes, maxBytes));
    this.#tokens = new Int32Array(16 + (this.#content.length >> 2));
  }

  get work(): number {
    return Math.max(this.#at, this.#size);
  }

  parse(): ParsedStream {
    const blocks: Block[] = [];
    for (let last = 0; !last; ) {
      last = this.#bits(1);
      blocks.push(this.#block(this.#bits(2)));
      if (blocks.length > SPARE_BLOCKS + this.#size / 32) throw INVALID;
    }
    markFullFlushes(blocks, this.#tokens, this.#size);
    const padding = this.#align();
    const whole = this.#content.subarray(0, this.#size);
    const content = this.#size < this.#content.length * 0.75 ? Buffer.from(whole) : whole;
    return { content, tokens: this.#tokens.subarray(0, this.#tokenCount), blocks, padding, size: this.#at };
  }

  /** Makes 16 bits ready. It reads up to three bytes ahead, which are zeros past the end. */
  #fill(): void {
    if (this.#count >= 16) return;
    const input = this.#input;
    const at = this.#at;
    if (at + 1 < input.length) this.#held |= (input[at]! | (input[at + 1]! << 8)) << this.#count;
    else if (at < input.length) this.#held |= input[at]! << this.#count;
    else if (at > input.length + 2) throw INVALID;
    this.#at += 2;
    this.#count += 16;
  }

  #bits(count: number): number {
    this.#fill();
    const value = this.#held & ((1 << count) - 1);
    this.#held >>= count;
    this.#count -= count;
    return value;
  }

  #symbol(table: Int32Array): number {
    this.#fill();
    let entry = table[this.#held & (QUICK_SIZE - 1)]!;
    if (entry < 0) entry = table[((this.#held >> QUICK_BITS) & 31) - entry]!;
    if (entry === 0) throw INVALID;
    this.#held >>= entry & 15;
    this.#count -= entry & 15;
    return entry >> 4;
  }

  /** Returns the bits up to the next byte, and gives back the bytes that were read ahead. */
  #align(): number {
    const padding = this.#bits(this.#count & 7);
    this.#at -= this.#count >> 3;
    this.#held = this.#count = 0;
    if (this.#at > this.#input.length) throw INVALID;
    return padding;
  }

  #makeRoom(bytes: number): void {
    if (this.#size + bytes > this.#maxBytes) throw INVALID;
    const larger = Buffer.allocUnsafe(Math.min((this.#size + bytes) * 2, this.#maxBytes));
    this.#content.copy(larger, 0, 0, this.#size);
    this.#content = larger;
  }

  #block(type: number): Block {
    const start = this.#size;
    const firstToken = this.#tokenCount;
    let padding = 0;
    let trees: Trees | undefined;
    if (type === STORED) {
      padding = this.#align();
      this.#stored();
    } else if (type === FIXED) this.#readTokens(fixedLiterals, fixedDistances);
    else if (type === DYNAMIC) {
      trees = this.#trees();
      const [lengths] = trees;
      fillTable(literalTable, lengths, 0, DISTANCES);
      this.#readTokens(literalTable, fillTable(distanceTable, lengths, DISTANCES, SYMBOLS));
    } else throw INVALID;
    return { type, start, end: this.#size, firstToken, endToken: this.#tokenCount, padding, trees, forgets: false };
  }

  #stored(): void {
    const size = this.#bits(16);
    if ((size ^ this.#bits(16)) !== 0xffff) throw INVALID;
    this.#align();
    if (this.#at + size > this.#input.length) throw INVALID;
    if (this.#size + size > this.#content.length) this.#makeRoom(size);
    this.#size += this.#input.copy(this.#content, this.#size, this.#at, this.#at + size);
    this.#at += size;
  }

  #trees(): Trees {
    const literalCount = this.#bits(5) + 257;
    const distanceCount = this.#bits(5) + 1;
    const runLengthCount = this.#bits(4) + 4;
    const runLengths = Array<number>(RUN_ORDER.length).fill(0);
    for (let index = 0; index < runLengthCount; index++) runLengths[RUN_ORDER[index]!] = this.#bits(3);
    const table = fillTable(distanceTable, runLengths, 0, RUN_ORDER.length);
    const lengths = Array<number>(SYMBOLS).fill(0);
    const runs: number[] = [];
    const total = literalCount + distanceCount;
    for (let at = 0; at < total; ) {
      const symbol = this.#symbol(table);
      const count = shortestRun(symbol) + this.#bits(runExtraBits(symbol));
      if (at + count > total || (symbol === 16 && at === 0)) throw INVALID;
      const length = symbol < 16 ? symbol : symbol === 16 ? lengths[at - 1]! : 0;
      for (const end = at + count; at < end; at++) lengths[at] = length;
      runs.push(symbol + count * 32);
    }
    lengths.copyWithin(DISTANCES, literalCount, total).fill(0, literalCount, DISTANCES);
    return [lengths, literalCount, distanceCount, runs, runLengths, runLengthCount];
  }

  #readTokens(literals: Int32Array, distances: Int32Array): void {
    for (let symbol = this.#symbol(literals); symbol !== END_OF_BLOCK; symbol = this.#symbol(literals)) {
      if (this.#tokenCount === this.#tokens.length) {
        const larger = new Int32Array(this.#tokenCount * 2);
        larger.set(this.#tokens);
        this.#tokens = larger;
      }
      if (symbol < END_OF_BLOCK) {
        if (this.#size === this.#content.length) this.#makeRoom(1);
        this.#content[this.#size++] = symbol;
        this.#tokens[this.#tokenCount++] = LITERAL;
      } else this.#tokens[this.#tokenCount++] = this.#match(symbol, distances);
    }
  }

  #match(symbol: number, distances: Int32Array): number {
    let length = symbol === 285 ? MAX_LENGTH : symbol - 254;
    if (symbol > 264 && symbol < 285) {
      const extraBits = (symbol - 261) >> 2;
      length = 3 + ((4 + ((symbol - 261) & 3)) << extraBits) + this.#bits(extraBits);
    }
    const slot = this.#symbol(distances);
    const extraBits = (slot - 2) >> 1;
    const distance = 1 + (slot < 4 ? slot : ((2 + (slot & 1)) << extraBits) + this.#bits(extraBits));
    if (symbol > 285 || slot > 29 || distance > this.#size) throw INVALID;
    if (this.#size + length > this.#content.length) this.#makeRoom(length);
    const content = this.#content;
    const end = this.#size + length;
    for (let at = this.#size; at < end; at++) content[at] = content[at - distance]!;
    this.#size = end;
    return (distance << 9) + length + (symbol === 284 && length === MAX_LENGTH ? LONG_SPELLING : 0);
  }
}

export interface Parsed {
  /** Undefined if it is invalid, cut off, or holds too much. */
  stream: ParsedStream | undefined;
  /** The bytes that were read or made on the way, whichever are more. */
  work: number;
}

/** Parses the stream at the start of `input`, which may hold `maxBytes` of content. */
export function parseStream(input: Buffer, maxBytes: number, expectedBytes = 4096): Parsed {
  const parser = new Parser(input, maxBytes, expectedBytes);
  try {
    return { stream: parser.parse(), work: parser.work };
  } catch (error) {
    if (error === INVALID) return { stream: undefined, work: parser.work };
    throw error;
  }
}
