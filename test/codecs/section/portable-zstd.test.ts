import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it, vi } from 'vitest';
import { decodeZstd, encodeZstd } from '../../../src/codecs/zstd.ts';
import { FIXTURES } from '../../support/needs.ts';
import { FROZEN } from './samples.ts';

vi.mock('@cloudpss/zstd/napi', () => Promise.reject(new Error('no native build')));

it('zstd works on a machine that the addon was not built for', async () => {
  const { original } = FROZEN.zstd;
  const frozen = readFileSync(join(FIXTURES, 'codecs/zstd.section'));
  expect(await decodeZstd(frozen, original.length)).toEqual(original);
  expect(await decodeZstd(await encodeZstd(original, 3), original.length)).toEqual(original);
  await expect(decodeZstd(frozen, 100)).rejects.toMatchObject({ code: 'DAMAGED' });
});
