import { ByteWriter } from '../../base/bytes.ts';
import { COLUMNS, eachColumn, RECENT_DISTANCES, remember } from './format.ts';

/** A difference up to this takes fewer bytes than a distance in full. */
const NEARBY = 2048;

/** The repeats in some bytes, added in order. */
export class RepeatList {
  readonly #columns = eachColumn(() => new ByteWriter());
  /** Start and end of each repeat. */
  readonly #bounds: number[] = [];
  readonly #recent = new Int32Array(RECENT_DISTANCES);
  #end = 0;
  #removed = 0;

  add(start: number, end: number, distance: number): void {
    const { literals, lengths, bases, differences, byte0, byte1, byte2, byte3 } = this.#columns;
    const base = this.#baseFor(distance);
    literals.varint(start - this.#end);
    lengths.varint(end - start);
    bases.u8(base);
    if (base < RECENT_DISTANCES) {
      differences.signed(distance - this.#recent[base]!);
    } else {
      byte0.u8(distance);
      byte1.u8(distance >>> 8);
      byte2.u8(distance >>> 16);
      byte3.u8(distance >>> 24);
    }
    remember(this.#recent, base, distance);
    this.#bounds.push(start, end);
    this.#end = end;
    this.#removed += end - start;
  }

  /** The columns, then what is left of `bytes`, which it uses up; undefined if that is no shorter. */
  encode(bytes: Uint8Array): Buffer | undefined {
    const head = new ByteWriter();
    for (const name of COLUMNS) head.counted(this.#columns[name].finish());
    if (head.length >= this.#removed) return undefined;
    const bounds = this.#bounds;
    let filled = bounds[0]!;
    for (let at = 2; at <= bounds.length; at += 2) {
      const end = at < bounds.length ? bounds[at]! : bytes.length;
      bytes.copyWithin(filled, bounds[at - 1]!, end);
      filled += end - bounds[at - 1]!;
    }
    return Buffer.concat([head.finish(), bytes.subarray(0, filled)]);
  }

  /** The recent distance that `distance` is cheapest to give from, or RECENT_DISTANCES. */
  #baseFor(distance: number): number {
    let base = RECENT_DISTANCES;
    for (let at = 0, least = NEARBY; at < RECENT_DISTANCES; at++) {
      const difference = Math.abs(distance - this.#recent[at]!);
      if (difference >= least) continue;
      base = at;
      least = difference;
    }
    return base;
  }
}
