import { crc32 } from 'node:zlib';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { collect, rechunk } from '../../src/base/member.ts';
import { decodeHa } from '../../src/codecs/ha/decode.ts';
import { encodeHa } from '../../src/codecs/ha/encode.ts';
import { noise, prose } from '../support/data.ts';

const encode = (data, method) => collect(encodeHa([Buffer.from(data)], method));
const decode = (packed, method, size) => collect(decodeHa(rechunk([packed], 999), method, size));

function congruential(length, alphabet) {
  let x = 1;
  return Buffer.alloc(length).map(() => {
    x = (Math.imul(x, 1664525) + 1013904223) >>> 0;
    return (x >>> 16) % alphabet;
  });
}

const zerosThen = (count, hex) => Buffer.concat([Buffer.alloc(count), Buffer.from(hex.repeat(20), 'hex')]);

describe('HSC gives the bytes that HA gives', () => {
  it.each([
    ['', 'ff40'],
    ['A', '41bd80'],
    ['a'.repeat(20), '60a0c768'],
    ['abracadabra', '6134cff150e9f9c0ff00'],
  ])('for "%s"', async (text, hex) => {
    expect((await encode(text, 'hsc')).toString('hex')).toBe(hex);
  });

  it.each([
    ['evicts contexts', congruential(20_000, 16), 11_036, 0xfecc4c6d],
    ['thins them', congruential(100_000, 9), 44_533, 0xc25ac8f5],
    ['wraps patience upwards', zerosThen(1_020_000, '0000000001'), 42, 0x6e3756be],
    ['wraps it downwards', zerosThen(1_012_000, '0100000000'), 49, 0x9f327eb6],
  ])('where it %s', async (_, data, length, crc) => {
    const packed = await encode(data, 'hsc');
    expect([packed.length, crc32(packed)]).toEqual([length, crc]);
    expect((await decode(packed, 'hsc', data.length)).equals(data)).toBe(true);
  });
});

it.each([
  ['fd', ''],
  ['3043ec417a', 'a'.repeat(1000)],
  ['30183949e5c8e8', 'abababcabababc'],
])('ASC decodes %s', async (hex, text) => {
  expect(String(await decode(Buffer.from(hex, 'hex'), 'asc', text.length))).toBe(text);
});

describe.each(['asc', 'hsc'])('%s', (method) => {
  it('round-trips', async () => {
    const part = fc.tuple(
      fc.constantFrom(noise, prose, (length, byte) => Buffer.alloc(length, byte)),
      fc.nat(30_000),
      fc.nat(3),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(part, { maxLength: 5 }), async (parts) => {
        const data = Buffer.concat(parts.map(([make, length, seed]) => make(length, seed)));
        expect((await decode(await encode(data, method), method, data.length)).equals(data)).toBe(true);
      }),
      { seed: 1, numRuns: 20 },
    );
  });

  it('keeps two streams apart', async () => {
    const [one, other] = [prose(300_000, 1), prose(300_000, 2)];
    const together = await Promise.all([encode(one, method), encode(other, method)]);
    expect(together[1].equals(await encode(other, method))).toBe(true);
  });

  it('refuses noise, a cut and a wrong size', async () => {
    const packed = await encode(prose(3000), method);
    const cases = [
      ...Array.from({ length: 40 }, (_, seed) => [noise(seed * 50, seed), 1e6]),
      [Buffer.alloc(500), 3000],
      [packed.subarray(0, -9), 3000],
      [packed, 2999],
      [packed, 3001],
    ];
    for (const [bytes, size] of cases)
      await expect(decode(bytes, method, size)).rejects.toMatchObject({ code: 'DAMAGED' });
  });
});
