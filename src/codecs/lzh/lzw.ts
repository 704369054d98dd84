import { damaged } from '../../base/errors.ts';
import type { BitReader } from './bit-reader.ts';
import type { Method } from './decode.ts';

const RESET = 256;
const END = 257;
const MAX_BITS = 13;
const TABLE_SIZE = 1 << MAX_BITS;

/** ZOO's method 1. */
export class Lzw implements Method {
  readonly window = 0;
  readonly longestStep = TABLE_SIZE;
  readonly startsWithSpaces = false;
  /** An entry's string is that of its prefix, and one more byte. */
  readonly #prefixes = new Uint16Array(TABLE_SIZE);
  readonly #lastBytes = new Uint8Array(TABLE_SIZE);
  readonly #lengths = new Uint16Array(TABLE_SIZE).fill(1, 0, 256);
  /** The entry that the next code defines; END straight after a reset, when it defines none. */
  #next = END;
  #previous = 0;
  #previousFirstByte = 0;

  decode(bits: BitReader, out: Uint8Array, start: number, stop: number): number {
    let at = start;
    while (at < stop && bits.ready) {
      const code = bits.readLowFirst(Math.min(MAX_BITS, 32 - Math.clz32(this.#next)));
      if (code === END) throw damaged("a member's packed data ends too early");
      if (code === RESET) this.#next = END;
      else at = this.#expand(code, out, at);
    }
    return at;
  }

  #expand(code: number, out: Uint8Array, at: number): number {
    const defined = this.#next++;
    if (code > defined || defined === TABLE_SIZE) throw damaged('a member has an impossible LZW code');
    this.#prefixes[defined] = this.#previous;
    this.#lengths[defined] = this.#lengths[this.#previous]! + 1;
    // Right for a code that names the entry it defines; for any other it is corrected below.
    this.#lastBytes[defined] = this.#previousFirstByte;
    const end = at + this.#lengths[code]!;
    let entry = code;
    for (let to = end - 1; to > at; to--) {
      out[to] = this.#lastBytes[entry]!;
      entry = this.#prefixes[entry]!;
    }
    out[at] = entry;
    this.#lastBytes[defined] = entry;
    this.#previousFirstByte = entry;
    this.#previous = code;
    return end;
  }
}
