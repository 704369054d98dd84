import { ByteWriter } from '../../base/bytes.ts';
import { COLUMNS, eachColumn, PLANES, RECENT_DISTANCES, remember } from './format.ts';

/** A difference up to this takes fewer bytes than a distance in full. */
const NEARBY = 2048;

/** The repeats found so far in some bytes, in order. */
export class RepeatList {
  readonly #columns = eachColumn(() => new ByteWriter());
  /** Start and end of each repeat. */
  readonly #bounds: number[] = [];
  readonly recent: number[] = new Array<number>(RECENT_DISTANCES).fill(0);
  /** Where the latest repeat ends. */
  end = 0;
  /** The length of all repeats. */
  removed = 0;

  /** The recent distance that `distance` is cheapest to give from, or RECENT_DISTANCES. */
  baseFor(distance: number): number {
    let base = RECENT_DISTANCES;
    for (let at = 0, least = NEARBY; at < RECENT_DISTANCES; at++) {
      const difference = Math.abs(distance - this.recent[at]!);
      if (difference < least) [base, least] = [at, difference];
    }
    return base;
  }

  add(start: number, end: number, distance: number): void {
    const columns = this.#columns;
    const base = this.baseFor(distance);
    columns.literals.varint(start - this.end);
    columns.lengths.varint(end - start);
    columns.bases.u8(base);
    if (base < RECENT_DISTANCES) columns.differences.signed(distance - this.recent[base]!);
    else for (let plane = 0; plane < 4; plane++) columns[PLANES[plane]!].u8(distance >>> (8 * plane));
    remember(this.recent, base, distance);
    this.#bounds.push(start, end);
    this.end = end;
    this.removed += end - start;
  }

  /** The columns, then what is left of `bytes`; undefined if that is no shorter. */
  encode(bytes: Buffer): Buffer | undefined {
    const head = new ByteWriter();
    for (const name of COLUMNS) head.counted(this.#columns[name].finish());
    if (head.length >= this.removed) return undefined;
    const encoded = Buffer.allocUnsafeSlow(head.length + bytes.length - this.removed);
    let filled = head.finish().copy(encoded);
    for (let at = 0; at <= this.#bounds.length; at += 2) {
      filled += bytes.copy(encoded, filled, this.#bounds[at - 1] ?? 0, this.#bounds[at] ?? bytes.length);
    }
    return encoded;
  }
}
