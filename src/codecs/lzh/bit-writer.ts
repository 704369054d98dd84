/** Bits that need not fill their last byte, whose rest is zero. */
export interface BitString {
  bytes: Uint8Array;
  bits: number;
}

/** Writes the highest bit first. */
export class BitWriter {
  #bytes = new Uint8Array(0);
  #length = 0;
  /** The low `#pendingBits` bits of `#pending`, fewer than 16, are not yet in `#bytes`. */
  #pending = 0;
  #pendingBits = 0;

  /** Makes room for that many more bytes; `write` does not look. */
  reserve(count: number): void {
    const needed = this.#length + count + 4;
    if (needed <= this.#bytes.length) return;
    const larger = new Uint8Array(Math.max(needed, 2 * this.#length));
    larger.set(this.#bytes.subarray(0, this.#length));
    this.#bytes = larger;
  }

  /** `value` must fit in `count` bits, at most 16. */
  write(value: number, count: number): void {
    this.#pending = (this.#pending << count) | value;
    this.#pendingBits += count;
    if (this.#pendingBits < 16) return;
    this.#pendingBits -= 16;
    const word = this.#pending >> this.#pendingBits;
    this.#bytes[this.#length++] = word >> 8;
    this.#bytes[this.#length++] = word;
  }

  append({ bytes, bits }: BitString): void {
    this.reserve(bytes.length);
    const whole = (bits >>> 4) * 2;
    for (let at = 0; at < whole; at += 2) this.write((bytes[at]! << 8) | bytes[at + 1]!, 16);
    const rest = bits & 15;
    this.write((((bytes[whole] ?? 0) << 8) | (bytes[whole + 1] ?? 0)) >> (16 - rest), rest);
  }

  /** Hands over the bytes that are finished, and goes on after them. */
  take(): Uint8Array {
    const finished = this.#bytes.subarray(0, this.#length);
    this.#bytes = new Uint8Array(0);
    this.#length = 0;
    return finished;
  }

  /** All that has not been taken. */
  finish(): BitString {
    const bits = this.#length * 8 + this.#pendingBits;
    this.reserve(0);
    this.write(0, 16 - this.#pendingBits);
    return { bytes: this.#bytes.slice(0, Math.ceil(bits / 8)), bits };
  }
}
