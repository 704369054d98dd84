import { GEAR } from '../gear.ts';
import { RECENT_DISTANCES } from './format.ts';
import { RepeatList } from './repeat-list.ts';

export interface RepeatSettings {
  window: number;
  minRepeat: number;
  anchorBits: number;
}

/** How many bytes the rolling hash covers. */
const HASHED = 16;
/** Archivers code a repeat in pieces of about 256 bytes, so a very long one is worth taking even where they see it. */
const LONG_REPEAT = 512;
/** Each slot of the table is two numbers: a position, and where that lies once the repeats are out. */
const WAYS = 2;
const TAKEN_OUT = -(2 ** 30);
const CHEAP = 0.6;
const NEARF = 1;

/** Takes out the repeats that a compressor with this window would miss; undefined if that gains nothing. */
export function removeFarRepeats(bytes: Buffer, settings: RepeatSettings): Buffer | undefined {
  if (bytes.length <= settings.window) return undefined;
  return new RepeatFinder(bytes, settings).findAll().encode(bytes);
}

class RepeatFinder {
  readonly #bytes: Buffer;
  readonly #view: DataView;
  readonly #settings: RepeatSettings;
  readonly #repeats = new RepeatList();
  readonly #table: Int32Array;
  readonly #shift: number;
  /** The latest repeat found, whether it was taken or left to the compressor. */
  #covered = 0;
  #start = 0;
  #end = 0;

  constructor(bytes: Buffer, settings: RepeatSettings) {
    this.#bytes = bytes;
    this.#view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.#settings = settings;
    this.#shift = Math.max(11, Math.clz32((bytes.length >>> (settings.anchorBits + 1)) | 255));
    this.#table = new Int32Array(2 * WAYS * 2 ** (32 - this.#shift));
  }

  findAll(): RepeatList {
    const bytes = this.#bytes;
    const table = this.#table;
    const repeats = this.#repeats;
    const shift = this.#shift;
    const anchorShift = 32 - this.#settings.anchorBits;
    let hash = 0;
    let lastAnchor = 1;
    for (let at = 0; at < bytes.length; ) {
      const before = hash;
      hash = ((hash << 2) + GEAR[bytes[at++]!]!) | 0;
      // A run of one byte has one hash: that may never be an anchor, so every such run is made one.
      if ((hash >>> anchorShift !== 0 && hash !== before) || hash === lastAnchor) continue;
      lastAnchor = hash;
      const slot = (Math.imul(hash, 0x9e3779b1) >>> shift) * 2 * WAYS;
      if (at >= this.#covered) this.#tryAnchor(at, slot);
      table[slot + 2] = table[slot]!;
      table[slot + 3] = table[slot + 1]!;
      table[slot] = at;
      table[slot + 1] = at <= repeats.end ? TAKEN_OUT : at - repeats.removed;
    }
    return repeats;
  }

  #tryAnchor(at: number, slot: number): void {
    const { window, minRepeat } = this.#settings;
    const repeats = this.#repeats;
    let bestGain = 0;
    let bestStart = 0;
    let bestEnd = 0;
    let bestDistance = 0;
    let visible = 0;
    for (let way = 0; way < WAYS; way++) {
      const source = this.#table[slot + 2 * way]!;
      if (source < HASHED || !this.#measure(at, at - source)) continue;
      const length = this.#end - this.#start;
      const near = at - repeats.removed - this.#table[slot + 2 * way + 1]! < window - 262;
      if (near && length < LONG_REPEAT) {
        if (length > visible) [visible, this.#covered] = [length, this.#end];
        continue;
      }
      const cheap = repeats.baseFor(at - source) < RECENT_DISTANCES;
      const gain = length + 1 - (cheap ? minRepeat * CHEAP : minRepeat);
      if (gain > bestGain) [bestGain, bestStart, bestEnd, bestDistance] = [gain, this.#start, this.#end, at - source];
    }
    if (bestGain <= visible * NEARF) return;
    repeats.add(bestStart, bestEnd, bestDistance);
    this.#resume(bestDistance);
    this.#covered = repeats.end;
  }

  /** After a small edit the same source usually goes on, and its distance is then nearly free. */
  #resume(distance: number): void {
    const repeats = this.#repeats;
    if (distance < this.#settings.window) return;
    const shortest = this.#settings.minRepeat * Number(RS);
    for (let at = repeats.end + 5; at < repeats.end + RG && at <= this.#bytes.length; at++) {
      if (!this.#measure(at, distance) || this.#end - this.#start < shortest) continue;
      repeats.add(this.#start, this.#end, distance);
      at = repeats.end + 4;
    }
  }

  /** Sets #start and #end to the whole repeat that has the four bytes before `at` in it, if there is one. */
  #measure(at: number, distance: number): boolean {
    const bytes = this.#bytes;
    const view = this.#view;
    if (view.getInt32(at - 4, true) !== view.getInt32(at - 4 - distance, true)) return false;
    let end = at;
    while (end + 4 <= bytes.length && view.getInt32(end, true) === view.getInt32(end - distance, true)) end += 4;
    while (end < bytes.length && bytes[end] === bytes[end - distance]) end++;
    const earliest = Math.max(this.#repeats.end, distance);
    let start = at;
    while (start > earliest && bytes[start - 1] === bytes[start - 1 - distance]) start--;
    this.#start = start;
    this.#end = end;
    return true;
  }
}
const RS = 0.4;
const RG = 32;
