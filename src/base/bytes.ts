import { damaged } from './errors.ts';

/** Builds a byte string. Fixed-width numbers are little-endian. */
export class ByteWriter {
  #buffer: Buffer;
  length = 0;

  constructor(capacity = 256) {
    this.#buffer = Buffer.allocUnsafe(capacity);
  }

  #claim(count: number): number {
    const at = this.length;
    this.length += count;
    if (this.length > this.#buffer.length) {
      const larger = Buffer.allocUnsafe(Math.max(this.length, this.#buffer.length * 2));
      this.#buffer.copy(larger, 0, 0, at);
      this.#buffer = larger;
    }
    return at;
  }

  u8(value: number): this {
    const at = this.#claim(1);
    this.#buffer[at] = value;
    return this;
  }

  u16(value: number): this {
    return this.u8(value).u8(value >>> 8);
  }

  u32(value: number): this {
    return this.u16(value).u16(value >>> 16);
  }

  u64(value: number): this {
    return this.u32(value % 2 ** 32).u32(Math.floor(value / 2 ** 32));
  }

  /** Seven bits a byte, lowest first; the high bit says that more follow. */
  varint(value: number): this {
    let rest = value;
    for (; rest >= 128; rest = Math.floor(rest / 128)) this.u8((rest % 128) + 128);
    return this.u8(rest);
  }

  /** A varint of 2n for n ≥ 0, and of -2n - 1 otherwise. */
  signed(value: number): this {
    return this.varint(value < 0 ? -2 * value - 1 : 2 * value);
  }

  bytes(bytes: Uint8Array): this {
    const at = this.#claim(bytes.length);
    this.#buffer.set(bytes, at);
    return this;
  }

  /** The length as a varint, then the bytes. */
  counted(bytes: Uint8Array): this {
    return this.varint(bytes.length).bytes(bytes);
  }

  finish(): Buffer {
    return this.#buffer.subarray(0, this.length);
  }
}

/** Reads what ByteWriter writes. Reading past the end is damage in `what`, such as "a block's directory". */
export class ByteReader {
  readonly #buffer: Buffer;
  readonly #what: string;
  position = 0;

  constructor(buffer: Buffer, what: string) {
    this.#buffer = buffer;
    this.#what = what;
  }

  get remaining(): number {
    return this.#buffer.length - this.position;
  }

  #take(count: number): number {
    if (count > this.remaining) throw damaged(`${this.#what} ends too early`);
    this.position += count;
    return this.position - count;
  }

  u8(): number {
    return this.#buffer[this.#take(1)] as number;
  }

  u16(): number {
    return this.#buffer.readUInt16LE(this.#take(2));
  }

  u32(): number {
    return this.#buffer.readUInt32LE(this.#take(4));
  }

  u64(): number {
    return this.#exact(this.u32() + this.u32() * 2 ** 32);
  }

  varint(): number {
    let value = 0;
    for (let scale = 1; ; scale = this.#exact(scale * 128)) {
      const byte = this.u8();
      value += (byte & 127) * scale;
      if (byte < 128) return this.#exact(value);
    }
  }

  signed(): number {
    const folded = this.varint();
    return folded % 2 === 1 ? -(folded + 1) / 2 : folded / 2;
  }

  bytes(count: number): Buffer {
    return this.#buffer.subarray(this.#take(count), this.position);
  }

  counted(): Buffer {
    return this.bytes(this.varint());
  }

  #exact(value: number): number {
    if (value > Number.MAX_SAFE_INTEGER) throw damaged(`${this.#what} holds an impossible number`);
    return value;
  }
}
