import { damaged } from '../../base/errors.ts';
import { KiB } from '../../base/limits.ts';
import { type Chunks, rechunk } from '../../base/member.ts';
import { HuffmanDecoder } from '../huffman.ts';
import { BitReader } from '../lzh/bit-reader.ts';
import { loadCode, PRESET_LENGTHS, readLengths, readSymbol } from './code-lengths.ts';
import { BASES, END_DISTANCE, EXTRA_BITS, MAIN_SYMBOLS } from './symbols.ts';

const WINDOW = 64 * KiB;
const INPUT_STEP = 64 * KiB;
const OUTPUT_STEP = 256 * KiB;

/**
 * Decodes exactly `size` bytes and looks no further, as UC.EXE may write nonsense after them. Without a size, which
 * only the directory lacks, it decodes to the closing bit.
 */
export async function* decodeUc2(chunks: Chunks, history: Uint8Array, size?: number): AsyncGenerator<Buffer> {
  const decoder = new Decoder(history, size ?? Number.POSITIVE_INFINITY);
  const { reader } = decoder;
  const pieces = rechunk(chunks, INPUT_STEP);
  try {
    while (!decoder.closed && decoder.missing > 0) {
      if (reader.ready) {
        yield decoder.decodeSome();
      } else {
        if (reader.ended) throw damaged("a member's data ends too early");
        const { value } = await pieces.next();
        reader.feed(value && Buffer.from(value.subarray(0, value.length & ~1)).swap16());
      }
    }
  } finally {
    await pieces.return(undefined);
  }
  if (size !== undefined && decoder.missing > 0) throw damaged('a member is shorter than its record says');
}

class Decoder {
  readonly reader = new BitReader();
  readonly #main = new HuffmanDecoder(10);
  readonly #second = new HuffmanDecoder(8);
  readonly #bytes: Buffer;
  #filled: number;
  #lengths: Uint8Array = PRESET_LENGTHS;
  #inBlock = false;
  /** The rest of a copy that did not fit in the last step. */
  #copyLength = 0;
  #copyDistance = 0;
  missing: number;
  closed = false;

  constructor(history: Uint8Array, size: number) {
    this.#bytes = Buffer.allocUnsafe(WINDOW + Math.min(size, OUTPUT_STEP));
    this.#bytes.set(history);
    this.#filled = history.length;
    this.missing = size;
  }

  decodeSome(): Buffer {
    if (this.#filled === this.#bytes.length) {
      this.#bytes.copyWithin(0, this.#filled - WINDOW);
      this.#filled = WINDOW;
    }
    const start = this.#filled;
    const end = Math.min(this.#bytes.length, start + this.missing);
    while (this.#filled < end && this.reader.ready && !this.closed) {
      if (this.#inBlock) this.#decodeTokens(end);
      else this.#beginBlock();
    }
    this.missing -= this.#filled - start;
    return Buffer.from(this.#bytes.subarray(start, this.#filled));
  }

  #beginBlock(): void {
    this.closed = this.reader.read(1) === 0;
    if (this.closed) return;
    this.#lengths = this.reader.read(1) === 0 ? PRESET_LENGTHS : readLengths(this.reader, this.#lengths);
    loadCode(this.#main, this.#lengths.subarray(0, MAIN_SYMBOLS));
    loadCode(this.#second, this.#lengths.subarray(MAIN_SYMBOLS));
    this.#inBlock = true;
  }

  #decodeTokens(end: number): void {
    const { reader } = this;
    const bytes = this.#bytes;
    let at = this.#copy(this.#filled, end);
    while (at < end && reader.ready) {
      const symbol = readSymbol(reader, this.#main);
      if (symbol < 256) {
        bytes[at++] = symbol;
        continue;
      }
      const distance = BASES[symbol]! + reader.read(EXTRA_BITS[symbol]!);
      const lengthSymbol = MAIN_SYMBOLS + readSymbol(reader, this.#second);
      if (distance === END_DISTANCE) {
        this.#inBlock = false;
        break;
      }
      if (distance > at) throw damaged('a member copies from before its start');
      this.#copyDistance = distance;
      this.#copyLength = BASES[lengthSymbol]! + reader.read(EXTRA_BITS[lengthSymbol]!);
      at = this.#copy(at, end);
    }
    this.#filled = at;
  }

  #copy(start: number, end: number): number {
    const bytes = this.#bytes;
    const distance = this.#copyDistance;
    const stop = Math.min(start + this.#copyLength, end);
    for (let at = start; at < stop; at++) bytes[at] = bytes[at - distance]!;
    this.#copyLength -= stop - start;
    return stop;
  }
}
