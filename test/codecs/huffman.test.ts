import fc from 'fast-check';
import { expect, it } from 'vitest';
import { canonicalCodes, codeLengths, HuffmanDecoder } from '../../src/codecs/huffman.ts';

it('gives the commonest symbols the shortest codewords', () => {
  const lengths = codeLengths([1, 0, 8, 2, 1, 4], 16);
  expect([...lengths]).toEqual([4, 0, 1, 3, 4, 2]);
  expect([...canonicalCodes(lengths)]).toEqual([0b1110, 0, 0b0, 0b110, 0b1111, 0b10]);
});

it('gives a lone symbol one bit', () => {
  expect([...codeLengths([0, 5, 0], 16)]).toEqual([0, 1, 0]);
  expect([...codeLengths([0, 0], 16)]).toEqual([0, 0]);
});

it('builds complete codes within the limit, which the decoder reads', () => {
  const count = fc.nat(21).map((power) => Math.floor(2 ** power / 2));
  const counts = fc.array(count, { maxLength: 510, size: 'max' }).map((rest) => [1, 1, ...rest]);
  const property = fc.property(counts, fc.integer({ min: 9, max: 16 }), (weights, limit) => {
    const lengths = codeLengths(weights, limit);
    const codes = canonicalCodes(lengths);
    const decoder = new HuffmanDecoder(8);
    expect(Math.max(...lengths)).toBeLessThanOrEqual(limit);
    expect(decoder.load(lengths)).toBe('complete');
    const found = weights.map((weight, at) => weight && decoder.find(((codes[at] + 1) << (16 - lengths[at])) - 1));
    expect(found).toEqual(weights.map((weight, at) => weight && (at << 5) | lengths[at]));
  });
  fc.assert(property, { seed: 1, numRuns: 100 });
});

it('tells codes with too few or too many codewords', () => {
  const decoder = new HuffmanDecoder(4);
  expect(decoder.load(Uint8Array.of(1, 1, 1))).toBe('oversubscribed');
  expect(decoder.load(Uint8Array.of(1, 6))).toBe('incomplete');
  expect(decoder.find(0xffff)).toBe(-1);
});
