import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { collect, rechunk } from '../../../src/base/member.ts';
import { AdaptiveHuffman } from '../../../src/codecs/lzh/adaptive-huffman.ts';
import { BitWriter } from '../../../src/codecs/lzh/bit-writer.ts';
import { crc16 } from '../../../src/codecs/lzh/crc16.ts';
import { decodeStream } from '../../../src/codecs/lzh/decode.ts';
import { DIALECTS } from '../../../src/codecs/lzh/dialects.ts';
import { encodePiece } from '../../../src/codecs/lzh/encode.ts';
import { fixedCodes } from '../../../src/codecs/lzh/fixed-codes.ts';
import { Lzw } from '../../../src/codecs/lzh/lzw.ts';
import { StaticHuffman } from '../../../src/codecs/lzh/static-huffman.ts';
import { noise, prose } from '../../support/data.ts';

const decode = (method, packed, size) => collect(decodeStream(method, rechunk([Buffer.from(packed)], 3000), size));

it('computes the CRC-16, also in parts', () => {
  expect(crc16(Buffer.from('123456789'))).toBe(0xbb3d);
  expect(crc16(Buffer.from('456789'), crc16(Buffer.from('123')))).toBe(0xbb3d);
});

describe.each([
  ['-lh5-', () => new StaticHuffman(DIALECTS.lh5), '00032808460913491980d8'],
  ['ARJ 1', () => new StaticHuffman(DIALECTS.arj), '0003280846091349198036'],
  ['ARJ 4', () => fixedCodes, '3098b20080'],
  ['-lh1-', () => new AdaptiveHuffman(), 'f6fba3c020'],
  ['LZW', () => new Lzw(), '00c3881148504c40'],
])('%s', (_, method, hex) => {
  const sample = Buffer.from(hex, 'hex');

  it('decodes a known sample', async () => {
    expect(String(await decode(method(), sample, 8))).toBe('abababab');
  });

  it('notices a size that is too small or too large, and data that is cut', async () => {
    await expect(decode(method(), sample, 6)).rejects.toMatchObject({ code: 'DAMAGED' });
    await expect(decode(method(), sample, 2 ** 32)).rejects.toMatchObject({ code: 'DAMAGED' });
    await expect(decode(method(), sample.subarray(0, 3), 8)).rejects.toMatchObject({ code: 'DAMAGED' });
  });

  it('ends in a clean error on noise', async () => {
    for (let seed = 0; seed < 100; seed++) {
      const packed = Buffer.concat([sample.subarray(0, seed % sample.length), noise(200, seed)]);
      await expect(decode(method(), packed, 1e6)).rejects.toMatchObject({ code: 'DAMAGED' });
    }
  });
});

it('gives back what it packed, in every dialect, at every effort, and in pieces', async () => {
  const piece = fc
    .tuple(fc.constantFrom(noise, prose, Buffer.alloc), fc.oneof(fc.nat(6), fc.nat(80_000)), fc.nat(2))
    .map(([make, length, seed]) => make(length, seed));
  const choices = [fc.constantFrom(...Object.keys(DIALECTS)), fc.constantFrom('fast', 'normal', 'max')];
  const property = fc.asyncProperty(fc.array(piece, { maxLength: 5 }), ...choices, async (pieces, dialect, effort) => {
    const whole = Buffer.concat(pieces);
    const joined = new BitWriter();
    let start = 0;
    for (const [index, { length }] of pieces.entries()) {
      const data = whole.subarray(0, start + length);
      joined.append(encodePiece({ data, start, last: index === pieces.length - 1 }, dialect, effort));
      start += length;
    }
    const back = await decode(new StaticHuffman(DIALECTS[dialect]), joined.finish().bytes, whole.length);
    expect(back.equals(whole)).toBe(true);
  });
  await fc.assert(property, { seed: 1, numRuns: 80 });
});

it('reads codes of a single symbol, and spaces before the start only in LHA', async () => {
  const out = new BitWriter();
  out.reserve(16);
  // Two tokens; no length code; the only token is a copy of three bytes; the only distance is 1.
  for (const [index, bits] of [16, 5, 5, 9, 9, 4, 4].entries()) out.write([2, 0, 0, 0, 256, 0, 0][index], bits);
  const { bytes } = out.finish();
  expect(String(await decode(new StaticHuffman(DIALECTS.lh5), bytes, 6))).toBe('      ');
  await expect(decode(new StaticHuffman(DIALECTS.zoo), bytes, 6)).rejects.toThrow('before its start');
});
