/** More than any method reads in one step, be it a token or the description of a block. */
const MARGIN = 2048;

/** Reads packed data as it arrives. A decoder may begin a step whenever `ready` is true. */
export class BitReader {
  #view = new DataView(new ArrayBuffer(0));
  #position = 0;
  #readyUntil = -1;
  /** Whether all the data has been given. Zero bits follow it. */
  ended = false;

  /** After the end, false means that bits were taken which do not exist. */
  get ready(): boolean {
    return this.#position <= this.#readyUntil;
  }

  /** Adds a chunk, or without one marks the end. */
  feed(chunk: Uint8Array | undefined): void {
    const rest = new Uint8Array(this.#view.buffer, this.#position >>> 3);
    const bytes = new Uint8Array(rest.length + (chunk?.length ?? MARGIN));
    bytes.set(rest);
    if (chunk) bytes.set(chunk, rest.length);
    this.#view = new DataView(bytes.buffer);
    this.#position &= 7;
    this.#readyUntil = (bytes.length - MARGIN) * 8;
    this.ended = !chunk;
  }

  /** The next 16 bits, highest first. */
  peek(): number {
    return (this.#view.getInt32(this.#position >>> 3) << (this.#position & 7)) >>> 16;
  }

  skip(count: number): void {
    this.#position += count;
  }

  /** Up to 16 bits, highest first. */
  read(count: number): number {
    const value = this.peek() >>> (16 - count);
    this.#position += count;
    return value;
  }

  /** Counts 1 bits up to a 0, which it takes too; after `most` ones it stops. */
  readOnes(most: number): number {
    const ones = Math.min(Math.clz32(~(this.peek() << 16)), most);
    this.#position += ones < most ? ones + 1 : ones;
    return ones;
  }

  /** Up to 16 bits, lowest first. */
  readLowFirst(count: number): number {
    const value = (this.#view.getInt32(this.#position >>> 3, true) >> (this.#position & 7)) & ((1 << count) - 1);
    this.#position += count;
    return value;
  }
}
