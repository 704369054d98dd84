import { ByteWriter } from '../../base/bytes.ts';
import { type BitCoder, rangeCoder } from './bit-coder.ts';

/** Decisions that are kept until they are known to be wanted. Each is its context × 2 + its bit. */
export class Decisions {
  #all = new Uint16Array(32);
  length = 0;

  readonly coder: BitCoder = (context, bit) => {
    if (this.length === this.#all.length) {
      const larger = new Uint16Array(this.length * 4);
      larger.set(this.#all);
      this.#all = larger;
    }
    this.#all[this.length++] = context * 2 + bit;
    return bit;
  };

  get ones(): number {
    let ones = 0;
    for (let index = 0; index < this.length; index++) ones += this.#all[index]! & 1;
    return ones;
  }

  /** Contexts above `highestContext` are merged into it. */
  replay(coder: BitCoder, first = 0, highestContext = 0x7fff): void {
    for (let index = first; index < this.length; index++) {
      const decision = this.#all[index]!;
      coder(Math.min(decision >> 1, highestContext), decision & 1);
    }
  }
}

/** The range coder that `recipeReader` undoes. */
export class RecipeWriter {
  readonly coder: BitCoder;
  readonly #low: () => number;
  readonly #bytes = new ByteWriter(64);

  constructor() {
    [this.coder, this.#low] = rangeCoder(
      (_split, bit) => bit,
      (byte) => this.#bytes.u8(byte),
    );
  }

  get length(): number {
    return this.#bytes.length;
  }

  finish(): Buffer {
    // The ends differ in their top bytes, so one more byte always lands between them.
    const bytes = this.#bytes.u8(Math.ceil(this.#low() / 2 ** 24)).finish();
    return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0) + 1);
  }
}
