import { ByteReader } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { eachColumn, RECENT_DISTANCES, remember } from './format.ts';

const WHAT = 'a list of far repeats';

/** Fills `into`. If it throws, what came before the fault is in place. */
export function restoreFarRepeats(transformed: Buffer, into: Buffer): void {
  const reader = new ByteReader(transformed, WHAT);
  const { literals, lengths, bases, differences, byte0, byte1, byte2, byte3 } = eachColumn(
    () => new ByteReader(reader.counted(), WHAT),
  );
  const recent = new Int32Array(RECENT_DISTANCES);
  // A view of a Buffer costs several times as much to make.
  const rest = new Uint8Array(transformed.buffer, transformed.byteOffset + reader.position, reader.remaining);
  let from = 0;
  let at = 0;
  const copyLiterals = (count: number): void => {
    const some = rest.subarray(from, from + Math.min(count, into.length - at));
    into.set(some, at);
    if (some.length < count) throw damaged(`${WHAT} does not match its data`);
    from += count;
    at += count;
  };
  while (lengths.remaining > 0) {
    copyLiterals(literals.varint());
    const end = at + lengths.varint();
    const base = bases.u8();
    const distance =
      base < RECENT_DISTANCES
        ? recent[base]! + differences.signed()
        : byte0.u8() | (byte1.u8() << 8) | (byte2.u8() << 16) | (byte3.u8() << 24);
    remember(recent, base, distance);
    if (distance < 1 || distance > at || end > into.length) throw damaged('a far repeat lies outside its block');
    // A repeat may overlap itself, and then each copy doubles what can be copied next.
    for (const source = at - distance; at < end; at += Math.min(at - source, end - at)) {
      into.copyWithin(at, source, source + Math.min(at - source, end - at));
    }
  }
  copyLiterals(into.length - at);
}
