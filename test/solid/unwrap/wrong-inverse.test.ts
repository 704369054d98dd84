import { gzipSync } from 'node:zlib';
import { expect, it, vi } from 'vitest';
import { damaged } from '../../../src/base/errors.ts';
import { rewrap } from '../../../src/solid/unwrap/rewrap.ts';
import { unwrap } from '../../../src/solid/unwrap/unwrap.ts';
import { prose } from '../../support/data.ts';

vi.mock('../../../src/solid/unwrap/rewrap.ts', { spy: true });

const file = gzipSync(prose(3000));
const limits = { maxBytes: 1 << 20, strongCodec: true };

it.each([0, 700, file.length - 1])('a transform whose inverse is wrong at byte %i is caught', (at) => {
  const wrong = Buffer.from(file);
  wrong[at] ^= 1;
  vi.mocked(rewrap).mockReturnValueOnce(wrong);
  expect(unwrap(file, limits)).toBeUndefined();
  expect(unwrap(file, limits)).toBeDefined();
});

it('a transform whose inverse fails is caught', () => {
  vi.mocked(rewrap).mockImplementationOnce(() => {
    throw damaged('a piece is missing');
  });
  expect(unwrap(file, limits)).toBeUndefined();
});
