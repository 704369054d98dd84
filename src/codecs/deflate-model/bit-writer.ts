import { checkRecipe } from './bit-coder.ts';

/** Fills a buffer of a known size with bits, lowest first, or with whole bytes. */
export class BitWriter {
  readonly bytes: Buffer;
  /** Whole bytes written. */
  at = 0;
  #held = 0;
  #count = 0;

  constructor(size: number) {
    this.bytes = Buffer.alloc(size);
  }

  /** At most 16 bits. Those past the end are dropped, and the next `check` reports it. */
  bits(value: number, count: number): void {
    this.#held |= (value & ((1 << count) - 1)) << this.#count;
    for (this.#count += count; this.#count >= 8; this.#count -= 8) {
      this.bytes[this.at++] = this.#held;
      this.#held >>= 8;
    }
  }

  /** Completes the last byte with the low bits of `value`. */
  pad(value: number): void {
    this.bits(value, -this.#count & 7);
    this.check();
  }

  put(bytes: Uint8Array): void {
    this.at += bytes.length;
    this.check();
    this.bytes.set(bytes, this.at - bytes.length);
  }

  check(): void {
    checkRecipe(this.at <= this.bytes.length);
  }
}
