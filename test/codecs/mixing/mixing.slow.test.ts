import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { decodeMixing, encodeMixing } from '../../../src/codecs/mixing/mixing.ts';
import { FIXTURES } from '../../support/needs.ts';
import { twoPieces } from './samples.ts';

it('codes input of more than one piece, with the largest tables, as the frozen sample has it', () => {
  const bytes = twoPieces();
  const frozen = readFileSync(join(FIXTURES, 'mixing', 'two-pieces.bin'));
  expect(decodeMixing(frozen, bytes.length).equals(bytes)).toBe(true);
  expect(encodeMixing(bytes, 'text').equals(frozen)).toBe(true);
});
