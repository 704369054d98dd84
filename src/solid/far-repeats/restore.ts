import { ByteReader } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { eachColumn, PLANES, RECENT_DISTANCES, remember } from './format.ts';

const WHAT = 'a list of far repeats';

/** Fills `into`. If it throws, what came before the fault is in place. */
export function restoreFarRepeats(transformed: Buffer, into: Buffer): void {
  const reader = new ByteReader(transformed, WHAT);
  const columns = eachColumn(() => new ByteReader(reader.counted(), WHAT));
  const recent = new Array<number>(RECENT_DISTANCES).fill(0);
  let from = reader.position;
  let at = 0;
  const copyLiterals = (count: number): void => {
    const copied = transformed.copy(into, at, from, from + count);
    if (copied < count) throw damaged(`${WHAT} does not match its data`);
    from += count;
    at += count;
  };
  while (columns.lengths.remaining > 0) {
    copyLiterals(columns.literals.varint());
    const end = at + columns.lengths.varint();
    const base = columns.bases.u8();
    let distance = 0;
    if (base < RECENT_DISTANCES) distance = recent[base]! + columns.differences.signed();
    else for (let plane = 0; plane < 4; plane++) distance += columns[PLANES[plane]!].u8() * 256 ** plane;
    remember(recent, base, distance);
    if (distance < 1 || distance > at || end > into.length) throw damaged('a far repeat lies outside its block');
    // A repeat may overlap itself, and then each copy doubles what can be copied next.
    for (const source = at - distance; at < end; at += Math.min(at - source, end - at)) {
      into.copyWithin(at, source, source + Math.min(at - source, end - at));
    }
  }
  copyLiterals(into.length - at);
}
