import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { CrushError } from '../../src/base/errors.ts';
import { removeFarRepeats } from '../../src/solid/far-repeats/remove.ts';
import { restoreFarRepeats } from '../../src/solid/far-repeats/restore.ts';
import { noise, prose } from '../support/data.ts';

const SETTINGS = { window: 4096, minRepeat: 32, anchorBits: 3 };

function restored(thinned, size) {
  const into = Buffer.alloc(size);
  restoreFarRepeats(thinned, into);
  return into;
}

describe('far repeats', () => {
  it('round-trip', () => {
    const source = Buffer.concat([prose(6000), Buffer.alloc(3000), noise(6000), Buffer.from('ab'.repeat(900))]);
    const cut = fc.tuple(fc.nat(source.length), fc.nat(5000)).map(([at, length]) => source.subarray(at, at + length));
    const property = fc.property(fc.array(cut, { maxLength: 30 }), fc.constantFrom(0, 300, 4096), (cuts, window) => {
      const bytes = Buffer.concat(cuts);
      const thinned = removeFarRepeats([bytes], { ...SETTINGS, window });
      expect(!thinned || (thinned.length < bytes.length && restored(thinned, bytes.length).equals(bytes))).toBe(true);
    });
    fc.assert(property, { seed: 1994, numRuns: 200 });
  });

  it('are taken out beyond the window, and left within it', () => {
    const twice = (gap) => Buffer.concat([noise(100), noise(gap, 2), noise(100), noise(5000, 3)]);
    expect(removeFarRepeats([twice(5000)], SETTINGS).length).toBeLessThan(twice(5000).length - 70);
    expect(removeFarRepeats([twice(1000)], SETTINGS)).toBeUndefined();
  });

  it('end in a clean error, or in bytes for the checksum to refuse, when damaged', () => {
    const bytes = Buffer.concat([prose(5000), noise(5000), prose(5000), noise(5000)]);
    const thinned = removeFarRepeats([bytes], SETTINGS);
    const outcomes = new Set();
    for (let at = 0; at < 60; at++) {
      const hurt = Buffer.from(thinned);
      hurt[at] ^= 0xa5;
      try {
        outcomes.add(restored(hurt, bytes.length).length);
      } catch (error) {
        outcomes.add(error instanceof CrushError && error.code);
      }
    }
    expect(outcomes).toEqual(new Set(['DAMAGED', bytes.length]));
  });
});
