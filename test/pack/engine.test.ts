import { expect, it } from 'vitest';
import { installMocks } from '../adapters/programs/mocks.ts';
import { workspace } from '../support/packing.ts';

const files = (count) => Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}`, `file ${n}`]));

it.each([
  ['a few files', 3, {}, ['engine-fallback']],
  ['more files than ha can take in good time', 201, {}, []],
  ['a reproducible archive', 3, { reproducible: true }, []],
])('with a broken ha installed, auto ends with the built-in engine for %s', async (_, count, options, codes) => {
  installMocks({ ha: 'exit 3' });
  const { engine, warnings } = await workspace(files(count)).pack('a.ha', options);
  expect({ engine, codes: warnings.map(({ code }) => code) }).toEqual({ engine: 'builtin', codes });
});
