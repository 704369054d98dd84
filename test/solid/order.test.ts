import { describe, expect, it } from 'vitest';
import { classify } from '../../src/solid/classify.ts';
import { nameOrder, similarityOrder } from '../../src/solid/order.ts';
import { sketch } from '../../src/solid/sketch.ts';
import { noise, prose } from '../support/data.ts';

const order = (contents) =>
  similarityOrder(
    contents.map((bytes) => sketch(bytes, 5, 256)),
    { minShared: 0.2, seed: 0 },
  );

describe('ordering', () => {
  it('follows each content with the one most like it', () => {
    const version = (seed, n) => Buffer.concat([noise(40 * n, 50 + n), noise(4000, seed)]);
    expect(order([version(1, 1), version(2, 2), version(3, 3), version(2, 4), version(1, 5)])).toEqual([0, 4, 1, 3, 2]);
  });

  it('keeps the given order where nothing is shared', () => {
    expect(order([noise(900, 1), Buffer.alloc(0), noise(900, 2), noise(900, 3)])).toEqual([0, 1, 2, 3]);
    expect(order([])).toEqual([]);
  });

  it('places each of many contents that are all alike once', () => {
    const features = sketch(prose(3000), 5, 256);
    const all = similarityOrder(new Array(20_000).fill(features), { minShared: 0, seed: 3 });
    expect(new Set(all).size).toBe(20_000);
  });

  it('sorts by extension and then name', () => {
    expect(nameOrder(['a/z.c', 'b/a.h', 'c/a.c'])).toEqual([2, 0, 1]);
  });

  it('tells the kinds of content apart', () => {
    const table = Buffer.from(Uint32Array.from({ length: 2000 }, (_, n) => n).buffer);
    const program = Buffer.concat([Buffer.from('\x7fELF', 'latin1'), table]);
    expect([prose(9000), table, program, noise(9000)].map(classify)).toEqual([
      'text',
      'binary',
      'executable',
      'incompressible',
    ]);
  });
});
