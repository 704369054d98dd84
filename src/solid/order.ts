import { sum } from '../base/sum.ts';
import type { Tuning } from './settings.ts';

/** How many unplaced holders of a feature are looked at. This bound keeps the time linear when all are alike. */
const LOOK_AT = 12;

/** Features are the smallest of their kind, so their high bits must be mixed before they pick a list. */
function scramble(value: number): number {
  return Math.imul(value, 0x9e3779b1);
}

/** For each feature, a list of the contents that have it, in their given order. */
class FeatureIndex {
  readonly #shift: number;
  /** Links: the first `2^bits` are the heads of the lists, the rest one for each posting. 0 ends a list. */
  readonly #next: Int32Array;
  readonly #feature: Uint32Array;
  readonly #holder: Int32Array;

  constructor(sketches: Uint32Array[]) {
    const total = sum(sketches, (features) => features.length);
    this.#shift = Math.clz32(total | 15);
    let node = 2 ** (32 - this.#shift);
    this.#next = new Int32Array(node + total);
    this.#feature = new Uint32Array(node + total);
    this.#holder = new Int32Array(node + total);
    for (let holder = sketches.length - 1; holder >= 0; holder--) {
      for (const feature of sketches[holder]!) {
        const head = scramble(feature) >>> this.#shift;
        this.#feature[node] = feature;
        this.#holder[node] = holder;
        this.#next[node] = this.#next[head]!;
        this.#next[head] = node++;
      }
    }
  }

  /** Counts a vote for the first unplaced holders of the feature, and unlinks the placed ones on the way. */
  vote(feature: number, placed: Uint8Array, votes: Int32Array, voted: number[]): void {
    let before = scramble(feature) >>> this.#shift;
    for (let seen = 0, node = this.#next[before]!; node !== 0 && seen < LOOK_AT; node = this.#next[node]!) {
      const holder = this.#holder[node]!;
      if (placed[holder]) {
        this.#next[before] = this.#next[node]!;
        continue;
      }
      before = node;
      seen++;
      if (this.#feature[node] === feature && votes[holder]!++ === 0) voted.push(holder);
    }
  }
}

/**
 * A greedy chain: each content is followed by the unplaced one that shares most with it, or, if none shares
 * enough, by the next in the given order. Returns the positions of the sketches in their new order.
 */
export function similarityOrder(
  sketches: Uint32Array[],
  { minShared, seed }: Pick<Tuning, 'minShared' | 'seed'>,
): number[] {
  const index = new FeatureIndex(sketches);
  const placed = new Uint8Array(sketches.length);
  const votes = new Int32Array(sketches.length);
  const order: number[] = [];
  let fallback = 0;
  let current = seed === 0 ? 0 : (scramble(seed) >>> 0) % sketches.length;
  while (order.length < sketches.length) {
    placed[current] = 1;
    order.push(current);
    const features = sketches[current]!;
    const voted: number[] = [];
    for (const feature of features) index.vote(feature, placed, votes, voted);
    while (placed[fallback]) fallback++;
    current = fallback;
    let best = 0;
    for (const holder of voted) {
      const shared = votes[holder]!;
      const size = sketches[holder]!.length;
      const score = shared / Math.sqrt(size + 8);
      votes[holder] = 0;
      if (score <= best || shared < minShared * Math.max(size, features.length)) continue;
      best = score;
      current = holder;
    }
  }
  return order;
}

/** By extension, then by name, whatever the folder. */
export function nameOrder(paths: string[]): number[] {
  const keys = paths.map((path) => {
    const name = path.slice(path.lastIndexOf('/') + 1);
    return `${name.slice(Math.max(0, name.lastIndexOf('.')))}\0${name}`;
  });
  return keys.map((_, at) => at).sort((a, b) => (keys[a] === keys[b] ? a - b : keys[a]! < keys[b]! ? -1 : 1));
}
