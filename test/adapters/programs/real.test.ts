import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { adapterNamed } from '../../../adapters/choose.ts';
import { ha } from '../../../adapters/ha/index.ts';
import { uc2 } from '../../../adapters/uc2/index.ts';
import { prose } from '../../support/data.ts';
import { checkExpected } from '../../support/expected.ts';
import { readArchive, writeArchive } from '../../support/members.ts';
import { lacksDebian, lacksShared, SHARED } from '../../support/needs.ts';
import { scratch } from '../../support/run.ts';
import { makeTree } from '../../support/tree.ts';

const NAMES = ['@list', '-r', '-', '!x', 'a*b', 'ab', 'a[1].txt', 'a1.txt', '.dot', 'a b', 'a"q', 'sub/-x'];

it.for(['zip', 'arj', 'lha', 'zoo', 'ha', '7z'])('gives %s exactly the chosen names', async (name, { skip }) => {
  const engine = await (name === 'ha' ? ha : adapterNamed(name)).program();
  const status = await engine.probe('write');
  if (!status.usable) skip(status.howToGet);
  const files = NAMES.map((path) => ({ path, data: path }));
  const found = await readArchive(engine, await writeArchive(engine, files));
  expect(found.map(({ path, data }) => `${path}=${data}`).sort()).toEqual(NAMES.map((n) => `${n}=${n}`).sort());
});

it.skipIf(lacksDebian('zip', 'unzip'))('reads a ZIP method that the built-in engine lacks through unzip', async () => {
  const cwd = makeTree(scratch(), { 'a.txt': prose(5000) });
  execFileSync('zip', ['-q', '-Z', 'bzip2', 'a.zip', 'a.txt'], { cwd });
  const found = await readArchive(await adapterNamed('zip').program(), readFileSync(join(cwd, 'a.zip')));
  expect(found).toMatchObject([{ path: 'a.txt', data: prose(5000) }]);
});

it.skipIf(lacksShared)('reads the UC2 archives that need the dictionary', async ({ skip }) => {
  const engine = await uc2.program();
  const status = await engine.probe('read');
  if (!status.usable) skip(status.howToGet);
  await checkExpected(engine, join(SHARED, 'archives/public/uc2'));
});
