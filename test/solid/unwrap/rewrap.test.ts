import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { rewrap } from '../../../src/solid/unwrap/rewrap.ts';
import { unwrap } from '../../../src/solid/unwrap/unwrap.ts';
import { generator, noise } from '../../support/data.ts';
import { FIXTURES } from '../../support/needs.ts';

// Files from real producers, kept as their pieces. A piece is base64, or a range of content.bin.
const content = readFileSync(join(FIXTURES, 'unwrap/content.bin'));
const samples = JSON.parse(readFileSync(join(FIXTURES, 'unwrap/frozen.json'), 'utf8')).map((sample) => ({
  ...sample,
  pieces: sample.pieces.map((piece) =>
    Array.isArray(piece) ? content.subarray(...piece) : Buffer.from(piece, 'base64'),
  ),
}));

const total = (pieces) => pieces.reduce((sum, piece) => sum + piece.length, 0);
const failsWith = (code) => expect.objectContaining({ name: 'CrushError', code });

describe.each(samples)('the frozen sample from $producer', ({ transform, pieces, size, sha256 }) => {
  it('still comes back', () => {
    expect(
      createHash('sha256')
        .update(rewrap(transform, pieces, size))
        .digest('hex'),
    ).toBe(sha256);
  });

  it('is still predicted as well', () => {
    const again = unwrap(rewrap(transform, pieces, size), { maxBytes: 1 << 24, strongCodec: true });
    expect(total(again.pieces.map((piece) => piece.bytes))).toBeLessThanOrEqual(total(pieces) + 20);
  });
});

it.each([0, 5, 255])('transform %i is from a newer crush', (transform) => {
  expect(() => rewrap(transform, samples[0].pieces, samples[0].size)).toThrow(failsWith('NEWER_FORMAT'));
});

describe.each([1, 2, 3, 4])('damaged pieces of transform %i', (number) => {
  const { transform, pieces, size } = samples.findLast((sample) => sample.transform === number);

  it('are noticed if their number or the size is wrong', () => {
    for (const wrong of [[], pieces.slice(0, -1), [...pieces, content]]) {
      expect(() => rewrap(transform, wrong, size)).toThrow(failsWith('DAMAGED'));
    }
    for (const wrong of [0, size - 1, size + 1, 2 ** 40]) {
      expect(() => rewrap(transform, pieces, wrong)).toThrow(failsWith('DAMAGED'));
    }
  });

  it('give a clean error, or as many bytes as the file has', () => {
    const next = generator(number);
    for (let round = 0; round < 150; round++) {
      const shell = round % 10 ? Buffer.from(pieces[0]) : noise(round, round);
      shell[next() % shell.length] = round % 3 ? next() : 255;
      const bad = [round % 7 ? shell : shell.subarray(0, next() % 50), ...pieces.slice(1)];
      let outcome = 'DAMAGED';
      try {
        outcome = rewrap(transform, bad, size).length;
      } catch (error) {
        outcome = error.code;
      }
      expect([size, 'DAMAGED']).toContain(outcome);
    }
  });
});
