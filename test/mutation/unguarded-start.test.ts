import { brotliCompressSync, brotliDecompressSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { prose } from '../support/data.ts';
import { workspace } from '../support/packing.ts';

const spoil = (bytes, text) => bytes.fill('?', bytes.indexOf(text), bytes.indexOf(text) + 1);

it.each([
  ['a.ha', (bytes) => spoil(bytes, '.cru')],
  ['a.br', (bytes) => brotliCompressSync(spoil(brotliDecompressSync(bytes), 'CRUSH'))],
])('%s, whose stream is lost to damage that no checksum covers, is caught by its index', async (archive, damage) => {
  const work = workspace({ a: prose(900) });
  await work.pack(archive, { compare: false, engine: 'builtin' });
  work.write(archive, damage(work.read(archive)));
  const { warnings } = await work.unpack(archive, { test: true, engine: 'builtin' });
  expect(warnings).toMatchObject([{ level: 'warning', code: 'no-stream' }]);
});
