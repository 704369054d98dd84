import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { collect, rechunk } from '../../src/base/member.ts';
import { uc2Checksum } from '../../src/codecs/uc2/checksum.ts';
import { decodeUc2 } from '../../src/codecs/uc2/decode.ts';
import { encodeUc2, encodeUc2Piece, Uc2Joiner } from '../../src/codecs/uc2/encode.ts';
import { buildMaster } from '../../src/codecs/uc2/master.ts';
import { NO_MASTER } from '../../src/codecs/uc2/symbols.ts';
import { noise, prose } from '../support/data.ts';

const decode = (packed, size, history = NO_MASTER) => collect(decodeUc2(rechunk([packed], 999), history, size));

describe('the UC2 stream', () => {
  it.each([
    ['preset', '68a8c2a8de3f4080'],
    ['described', '05ca5bb069256160911e2ba249e2ff2ed8155774d651f33c8272008575dc8000'],
  ])('decodes with %s code lengths, and stops in mid-copy at the size', async (_, hex) => {
    expect(String(await decode(Buffer.from(hex, 'hex')))).toBe('abcabcabc');
    expect(String(await decode(Buffer.from(hex, 'hex'), 5))).toBe('abcab');
  });

  it('is one word for nothing', () => {
    expect(encodeUc2(Buffer.alloc(0), NO_MASTER, 'normal')).toEqual(Buffer.alloc(2));
  });

  it('round-trips when its pieces are encoded apart', async () => {
    const part = fc.tuple(
      fc.constantFrom(noise, prose, (length, byte) => Buffer.alloc(length, byte)),
      fc.nat(150_000),
      fc.nat(3),
    );
    await fc.assert(
      fc.asyncProperty(
        fc.array(part, { minLength: 1, maxLength: 5 }),
        fc.constantFrom('fast', 'normal', 'max'),
        async (parts, effort) => {
          const joiner = new Uc2Joiner();
          let data = NO_MASTER;
          const packed = parts.map(([make, length, seed], index) => {
            const last = index === parts.length - 1;
            data = Buffer.concat([data, make(length, seed)]);
            return joiner.add(encodeUc2Piece(data, data.length - length, last, effort), last);
          });
          expect((await decode(Buffer.concat(packed))).equals(data.subarray(NO_MASTER.length))).toBe(true);
        },
      ),
      { seed: 1, numRuns: 15 },
    );
  });

  it('refuses noise, a cut, too large a size and a copy from before the history', async () => {
    const packed = encodeUc2(prose(3000), NO_MASTER, 'normal');
    const cases = [
      ...Array.from({ length: 60 }, (_, seed) => [noise(seed * 51, seed), 1e8]),
      [packed.subarray(0, -20), 3000],
      [packed, 3001],
      [encodeUc2(noise(2000), noise(2000), 'normal'), 2000],
    ];
    for (const [bytes, size] of cases) await expect(decode(bytes, size)).rejects.toMatchObject({ code: 'DAMAGED' });
  });

  it('has one checksum however the data is cut', () => {
    const [start, rest] = [Buffer.from('abc'), Buffer.from('abcabc')];
    expect(uc2Checksum(rest, uc2Checksum(start), start.length)).toBe(0xa738);
  });
});

describe('a master', () => {
  it('holds what the files share, wherever it is in them', () => {
    const shared = noise(4000, 99);
    const files = [1, 2, 3, 4].map((seed) => Buffer.concat([noise(seed * 3000, seed), shared]));
    const master = buildMaster(files);
    expect(master.length % 512).toBe(0);
    expect(master.length).toBeLessThan(6000);
    expect(encodeUc2(shared, master, 'normal').length).toBeLessThan(400);
  });

  it('is empty for files with nothing in common', () => {
    expect(buildMaster([noise(9000, 1), noise(9000, 2), Buffer.from('x')])).toHaveLength(0);
  });
});
