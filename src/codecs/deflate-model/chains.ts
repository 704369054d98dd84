import { MAX_DISTANCE, MAX_LENGTH } from './alphabet.ts';
import { HASH_CHROMIUM, HASH_GO, HASH_LIBDEFLATE, HASH_ZLIB, HASH_ZLIB_NG, type Settings } from './settings.ts';

const RING = 0xffff;
const NO_LINK = 0xffff;
const TRIPLES = 1 << 17;
const MULTIPLIER = 0x1e35a7bd;
const RANK_STEPS = 4096;

// All streams share these tables. Each numbers its positions from beyond the reach of the one before, so that a
// small stream has nothing to clear. Only the latest Chains may be used.
const heads = new Int32Array(TRIPLES + (1 << 15));
/** By position: how far back the one before it in its chain lies. */
const links = new Uint16Array(RING + 1);
/** The same for libdeflate's second table, which holds one position for each hash of three bytes. */
const tripleLinks = new Uint16Array(RING + 1);
let nextOrigin = NO_LINK;

/** The hash chains in which an encoder looks for matches. */
export class Chains {
  readonly #content: Uint8Array;
  readonly #view: DataView;
  readonly #settings: Settings;
  readonly #origin: number;
  /** The first position whose hash would need bytes past the end. */
  readonly #end: number;
  #entered = 0;

  constructor(content: Uint8Array, settings: Settings) {
    if (nextOrigin + content.length > 2 ** 30) {
      heads.fill(0);
      nextOrigin = NO_LINK;
    }
    this.#origin = nextOrigin;
    nextOrigin += content.length + NO_LINK;
    this.#content = content;
    this.#view = new DataView(content.buffer, content.byteOffset, content.length);
    this.#settings = settings;
    this.#end = content.length - (settings.hash === HASH_ZLIB ? 2 : settings.hash === HASH_LIBDEFLATE ? 4 : 3);
    // Only Go can match the very first byte: to zlib, position 0 means "none".
    if (settings.hash !== HASH_GO) this.#entered = 1;
  }

  /** Leaves the positions before `end` out of the chains, unless they are in already. */
  skipTo(end: number): void {
    this.#entered = Math.max(this.#entered, end);
  }

  /** Enters the positions up to and including `last`, and returns that one's link. */
  #enter(last: number): number {
    if (last >= this.#end || last === 0) return NO_LINK;
    const { hash, hashBits } = this.#settings;
    const content = this.#content;
    const mask = (1 << hashBits) - 1;
    const shift = ((hashBits + 2) / 3) | 0;
    for (let at = this.#entered; at <= last; at++) {
      const stamp = this.#origin + at;
      let key: number;
      if (hash === HASH_ZLIB) key = (((content[at]! << shift) ^ content[at + 1]!) << shift) ^ content[at + 2]!;
      else {
        const word = this.#view.getInt32(at, hash !== HASH_GO);
        if (hash === HASH_CHROMIUM) key = Math.imul(word + 1, 66521) >>> 16;
        else key = Math.imul(word, hash === HASH_ZLIB_NG ? 0x9e3779b1 : MULTIPLIER) >>> (32 - hashBits);
        if (hash === HASH_LIBDEFLATE) {
          const triple = TRIPLES + (Math.imul(word & 0xffffff, MULTIPLIER) >>> 17);
          tripleLinks[at & RING] = Math.min(stamp - heads[triple]!, NO_LINK);
          heads[triple] = stamp;
        }
      }
      links[at & RING] = Math.min(stamp - heads[key & mask]!, NO_LINK);
      heads[key & mask] = stamp;
    }
    this.skipTo(last + 1);
    return links[last & RING]!;
  }

  #matchLength(at: number, distance: number, limit: number): number {
    const content = this.#content;
    const view = this.#view;
    let length = 0;
    while (length + 4 <= limit && view.getInt32(at + length, true) === view.getInt32(at + length - distance, true)) {
      length += 4;
    }
    while (length < limit && content[at + length] === content[at + length - distance]) length++;
    return length;
  }

  /** The token of the best match longer than `toBeat`, which is at least 2, among `tries` candidates; or 0. */
  search(at: number, toBeat: number, tries: number): number {
    let distance = this.#enter(at);
    const { reach, nice, hash } = this.#settings;
    const view = this.#view;
    const limit = Math.min(MAX_LENGTH, this.#content.length - at);
    if (toBeat >= limit) return 0;
    let best = toBeat;
    let token = 0;
    if (hash === HASH_LIBDEFLATE && best < 3 && at > 0 && at < this.#end) {
      const near = tripleLinks[at & RING]!;
      if (near < MAX_DISTANCE && this.#matchLength(at, near, 3) === 3) token = (near << 9) | ++best;
    }
    if (distance > reach || distance > MAX_DISTANCE) return token;
    let ending = view.getUint16(at + best - 1, true);
    for (let left = tries; left > 0; left--) {
      if (view.getUint16(at + best - 1 - distance, true) === ending) {
        const length = this.#matchLength(at, distance, limit);
        if (length > best) {
          best = length;
          token = (distance << 9) | length;
          if (length >= nice || length === limit) break;
          ending = view.getUint16(at + best - 1, true);
        }
      }
      distance += links[(at - distance) & RING]!;
      if (distance >= reach) break;
    }
    return token;
  }

  /**
   * Numbers the chain's matches of at least `length` bytes from 1, and stops at the given rank or distance. Returns
   * the other of the two, or 0 if the chain has no such match.
   */
  ranked(at: number, length: number, wantedRank: number, wantedDistance: number): number {
    const content = this.#content;
    const last = at + length - 1;
    let distance = this.#enter(at);
    for (let rank = 0, left = RANK_STEPS; left > 0 && distance <= MAX_DISTANCE; left--) {
      if (content[last - distance] === content[last] && this.#matchLength(at, distance, length) === length) {
        if (++rank === wantedRank) return distance;
        if (distance === wantedDistance) return rank;
      }
      distance += links[(at - distance) & RING]!;
    }
    return 0;
  }
}
