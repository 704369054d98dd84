import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { ByteReader, ByteWriter } from '../../src/base/bytes.ts';
import { crc32, joinCrc32 } from '../../src/base/crc32.ts';
import { fromDosTime, toDosTime } from '../../src/base/dos-time.ts';
import { secondsToNs } from '../../src/base/entry.ts';
import { bufferInput, joinInputs, pipeInput } from '../../src/base/input.ts';
import { comparePaths, nameFromBytes, nameToBytes } from '../../src/base/names.ts';

const bytes = fc.uint8Array({ maxLength: 40 }).map(Buffer.from);
const check = (property) => fc.assert(property, { seed: 1994 });

describe('the base', () => {
  it('holds any bytes as a name', () => {
    check(fc.property(bytes, (name) => void expect(nameToBytes(nameFromBytes(name))).toEqual(name)));
    expect(nameFromBytes(Buffer.from('é💀\ufffd'))).toBe('é💀\ufffd');
  });

  it('sorts what is in a folder before its siblings', () => {
    expect(['a-b', 'a/z', 'a', 'a.c'].sort(comparePaths)).toEqual(['a', 'a/z', 'a-b', 'a.c']);
  });

  it('joins checksums as zlib computes them', () => {
    check(
      fc.property(bytes, bytes, (a, b) => joinCrc32(crc32(a), crc32(b), b.length) === crc32(Buffer.concat([a, b]))),
    );
  });

  it('reads back numbers of any size, and no further', () => {
    const reader = new ByteReader(
      new ByteWriter(1)
        .varint(2 ** 53 - 1)
        .signed(-(2 ** 40))
        .u64(2 ** 40 + 5)
        .finish(),
      'it',
    );
    expect([reader.varint(), reader.signed(), reader.u64()]).toEqual([2 ** 53 - 1, -(2 ** 40), 2 ** 40 + 5]);
    expect(() => reader.u8()).toThrow(/ends too early/);
  });

  it('clamps DOS times, and never wraps them', () => {
    const year = (seconds) => new Date(Number(fromDosTime(toDosTime(secondsToNs(seconds))) / 1_000_000n)).getFullYear();
    expect([-1e9, 0, 1e9, 1e10].map(year)).toEqual([1980, 1980, 2001, 2107]);
  });

  it('reads pieces as one input, joined or piped', () =>
    check(
      fc.asyncProperty(fc.array(bytes), fc.array(fc.tuple(fc.nat(30), fc.nat(60))), async (pieces, reads) => {
        const whole = Buffer.concat(pieces);
        for (const input of [pipeInput(pieces), joinInputs(pieces.map(bufferInput))]) {
          let at = 0;
          for (const [skip, length] of reads) {
            at += skip;
            expect(await input.read(at, length)).toEqual(whole.subarray(at, at + length));
          }
        }
      }),
    ));
});
