import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { copyDistance, copyLength, parseLz77 } from '../../src/codecs/lz77.ts';
import { noise, prose } from '../support/data.ts';

const width = (value) => 32 - Math.clz32(value);
const formatOf = (window, maxLength) => ({
  window,
  maxLength,
  mainSymbols: 273,
  extraBits: [...new Array(256).fill(0), ...[0, 1].flatMap(() => Array.from({ length: 17 }, (_, bits) => bits))],
  lengthSymbol: (length) => 256 + width(length - 3),
  distanceSymbol: (distance) => 273 + width(distance - 1),
});
const FORMATS = [formatOf(4096, 256), formatOf(26624, 256), formatOf(65536, 32768)];

function replay(history, tokens, format) {
  const bytes = [...history];
  for (const token of tokens) {
    if (token < 256) {
      bytes.push(token);
      continue;
    }
    const [length, distance] = [copyLength(token), copyDistance(token)];
    if (length < 3 || length > format.maxLength || distance > Math.min(format.window, bytes.length)) return undefined;
    for (let left = length; left > 0; left--) bytes.push(bytes[bytes.length - distance]);
  }
  return Buffer.from(bytes);
}

describe.each(['fast', 'normal', 'max'])('parseLz77 at effort %s', (effort) => {
  it('gives tokens that rebuild the input within the limits of the format', () => {
    const part = fc
      .tuple(fc.constantFrom(noise, prose, Buffer.alloc), fc.nat(20_000), fc.nat(2))
      .map(([make, length, seed]) => make(length, seed));
    const property = fc.property(fc.array(part, { maxLength: 6 }), fc.nat(), fc.nat(2), (parts, cut, which) => {
      const data = Buffer.concat(parts);
      const start = cut % 2 ? 0 : cut % (data.length + 1);
      const tokens = parseLz77(data, start, FORMATS[which], effort);
      expect(replay(data.subarray(0, start), tokens, FORMATS[which])?.equals(data)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 25 });
  });

  it.each(FORMATS)('reaches exactly $window bytes back', (format) => {
    const tokensAt = (distance) => {
      const data = Buffer.concat([noise(200), Buffer.alloc(distance - 200), noise(200)]);
      return parseLz77(data, distance, format, effort).length;
    };
    expect(tokensAt(format.window)).toBe(1);
    expect(tokensAt(format.window + 1)).toBeGreaterThan(190);
  });

  it('does not depend on what it parsed before', () => {
    const first = parseLz77(prose(5000), 0, FORMATS[0], effort);
    parseLz77(prose(90_000), 0, FORMATS[0], effort);
    expect(parseLz77(prose(5000), 0, FORMATS[0], effort)).toEqual(first);
  });
});
