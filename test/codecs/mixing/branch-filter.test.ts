import fc from 'fast-check';
import { expect, it } from 'vitest';
import { guessMachine, toDistances, toPositions } from '../../../src/codecs/mixing/branch-filter.ts';
import { arm64, x86 } from './samples.ts';

it.each(['x86', 'arm64'])('undoes the %s filter on any bytes', (machine) => {
  const byte = fc.oneof(fc.constantFrom(0, 255, 0xe8, 0x8d, 0x8b, 0x05, 0x94, 0x97), fc.nat(255));
  fc.assert(
    fc.property(fc.array(byte, { maxLength: 200, size: 'max' }), (values) => {
      const bytes = Buffer.from(values);
      toPositions(bytes, machine);
      toDistances(bytes, machine);
      expect([...bytes]).toEqual(values);
    }),
    { seed: 1, numRuns: 500 },
  );
});

it('makes two calls of one place alike', () => {
  const intel = Buffer.from('e810000000e80b000000', 'hex');
  toPositions(intel, 'x86');
  expect(intel.toString('hex')).toBe('e800001100'.repeat(2));
  const arm = Buffer.from('0500009404000094', 'hex');
  toPositions(arm, 'arm64');
  expect(arm.toString('hex')).toBe('05000094'.repeat(2));
});

it('tells the machines apart', () => {
  expect([guessMachine(x86(50)), guessMachine(arm64(50))]).toEqual(['x86', 'arm64']);
});
