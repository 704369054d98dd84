import { HuffmanDecoder } from '../huffman.ts';
import type { BitReader } from './bit-reader.ts';
import { copyBack, type Method } from './decode.ts';
import { LENGTH_BIAS } from './dialects.ts';

const SYMBOLS = 314;
const BRANCHES = SYMBOLS - 1;
const ROOT = 2 * BRANCHES;
const HEAVIEST = 32768;

/** The fixed code for the high six bits of a distance, from the number of codewords of each length. */
const highDistances = new HuffmanDecoder(8);
highDistances.load(Uint8Array.from([0, 0, 0, 1, 3, 8, 12, 24, 16].flatMap((count, bits) => Array(count).fill(bits))));

/**
 * LHA's -lh1-. The tree is a row of places in order of weight. Each holds an item: branch j, whose children stand at
 * places 2j and 2j + 1, or a leaf, numbered from BRANCHES on.
 */
export class AdaptiveHuffman implements Method {
  readonly window = 4096;
  readonly longestStep = 60;
  readonly startsWithSpaces = true;
  readonly #items = new Uint16Array(ROOT + 1);
  readonly #weights = new Uint16Array(ROOT + 1);
  readonly #places = new Uint16Array(ROOT + 1);

  constructor() {
    for (let symbol = 0; symbol < SYMBOLS; symbol++) this.#items[symbol] = BRANCHES + symbol;
    this.#weights.fill(1, 0, SYMBOLS);
    this.#addBranches();
  }

  decode(bits: BitReader, out: Uint8Array, start: number, stop: number): number {
    let at = start;
    while (at < stop && bits.ready) {
      let item = this.#items[ROOT]!;
      while (item < BRANCHES) item = this.#items[2 * item + bits.read(1)]!;
      this.#count(item);
      const symbol = item - BRANCHES;
      if (symbol < 256) {
        out[at++] = symbol;
        continue;
      }
      const high = highDistances.find(bits.peek());
      bits.skip(high & 31);
      at = copyBack(out, at, symbol - LENGTH_BIAS, 64 * (high >> 5) + bits.read(6) + 1);
    }
    return at;
  }

  #count(leaf: number): void {
    const items = this.#items;
    const weights = this.#weights;
    const places = this.#places;
    if (weights[ROOT] === HEAVIEST) this.#halve();
    for (let item = leaf; ; item = places[item]! >> 1) {
      const from = places[item]!;
      let to = from;
      while (to < ROOT && weights[to + 1] === weights[from]) to++;
      items[from] = items[to]!;
      places[items[to]!] = from;
      items[to] = item;
      places[item] = to;
      weights[to]!++;
      if (to === ROOT) return;
    }
  }

  #halve(): void {
    for (let place = 0, leaves = 0; leaves < SYMBOLS; place++) {
      if (this.#items[place]! < BRANCHES) continue;
      this.#items[leaves] = this.#items[place]!;
      this.#weights[leaves++] = (this.#weights[place]! + 1) >> 1;
    }
    this.#addBranches();
  }

  /** Completes a row that holds only the leaves. */
  #addBranches(): void {
    const items = this.#items;
    const weights = this.#weights;
    for (let branch = 0; branch < BRANCHES; branch++) {
      const weight = weights[2 * branch]! + weights[2 * branch + 1]!;
      let place = SYMBOLS + branch;
      for (; weights[place - 1]! > weight; place--) {
        weights[place] = weights[place - 1]!;
        items[place] = items[place - 1]!;
      }
      weights[place] = weight;
      items[place] = branch;
    }
    for (let place = 0; place <= ROOT; place++) this.#places[items[place]!] = place;
  }
}
