import { checkRecipe } from './bit-coder.ts';

/** Fills a buffer of a known size with bits, lowest first, or whole bytes. Bits past the end are counted but lost. */
export class BitWriter {
  readonly bytes: Buffer;
  /** Whole bytes written. */
  at = 0;
  #held = 0;
  #count = 0;

  constructor(size: number) {
    this.bytes = Buffer.alloc(size);
  }

  /** The low `count` bits of `value`, at most 16; without a count, as many as complete the byte. */
  bits(value: number, count = -this.#count & 7): void {
    let held = this.#held | ((value & ((1 << count) - 1)) << this.#count);
    let left = this.#count + count;
    for (; left >= 8; left -= 8, held >>= 8) this.bytes[this.at++] = held;
    this.#held = held;
    this.#count = left;
  }

  put(bytes: Uint8Array): void {
    checkRecipe(this.at + bytes.length <= this.bytes.length);
    this.bytes.set(bytes, this.at);
    this.at += bytes.length;
  }
}
