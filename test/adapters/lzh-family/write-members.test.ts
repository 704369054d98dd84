import { expect, it, onTestFinished } from 'vitest';
import { lha } from '../../../adapters/lha/index.ts';
import { workerPool } from '../../../src/base/pool.ts';
import { noise } from '../../support/data.ts';
import { readArchive, writeArchive } from '../../support/members.ts';
import { VARIED_FILES } from './checks.ts';

const engine = await lha.builtin();

it('writes the same bytes with workers as without', async () => {
  const pool = workerPool(2);
  onTestFinished(() => pool.close());
  const alone = await writeArchive(engine, VARIED_FILES);
  expect((await writeArchive(engine, VARIED_FILES, { pool })).equals(alone)).toBe(true);
});

it('stores a member of several pieces that does not shrink', async () => {
  const data = noise(1_200_000);
  const bytes = await writeArchive(engine, [{ path: 'a', data }]);
  expect(bytes.subarray(-data.length - 1, -1).equals(data)).toBe(true);
});

it('packs a member that shrinks only after its first pieces', async () => {
  const data = Buffer.concat([noise(1_100_000), Buffer.alloc(600_000)]);
  const bytes = await writeArchive(engine, [{ path: 'a', data }]);
  expect(bytes.length).toBeLessThan(1_110_000);
  expect((await readArchive(engine, bytes))[0].data.equals(data)).toBe(true);
});

it('refuses a member that its sizes cannot describe', async () => {
  const members = [{ path: 'huge', data: 'x', size: 2 ** 32 }];
  await expect(writeArchive(engine, members)).rejects.toMatchObject({ code: 'DOES_NOT_FIT', path: 'huge' });
});

it('leaves out what the format has no place for', async () => {
  const members = [{ path: 'pipe', type: 'fifo' }, { path: 'n'.repeat(65_500) }, { path: 'a' }];
  expect(await readArchive(engine, await writeArchive(engine, members))).toMatchObject([{ path: 'a' }]);
});
