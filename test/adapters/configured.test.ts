import { join, relative } from 'node:path';
import { expect, it } from 'vitest';
import { configuredAdapters } from '../../adapters/configured.ts';
import { prose } from '../support/data.ts';
import { readArchive, writeArchive } from '../support/members.ts';
import { lacksDebian } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { makeTree } from '../support/tree.ts';
import { setEnv } from './programs/mocks.ts';

const ZPAQ = {
  extension: '.zpaq',
  magic: '376b5374',
  window: 16777216,
  create: ['zpaq', 'add', '{archive}', '{files}', '-method', '1'],
  extract: ['zpaq', 'extract', '{archive}'],
};

function configure(text) {
  setEnv('CRUSH_CONFIG', join(makeTree(scratch(), { 'mine.json': text }), 'mine.json'));
  return configuredAdapters();
}

const withFields = (fields) => JSON.stringify({ archivers: { zpaq: { ...ZPAQ, ...fields } } });

it('looks in the configuration folder, but never under a relative one', () => {
  const folder = makeTree(scratch(), { 'crush/config.json': withFields({}) });
  setEnv('CRUSH_CONFIG', '');
  setEnv('HOME', scratch());
  setEnv('XDG_CONFIG_HOME', folder);
  expect(configuredAdapters()).toMatchObject([{ name: 'zpaq', extensions: ['.zpaq'] }]);
  setEnv('XDG_CONFIG_HOME', relative('.', folder));
  expect(configuredAdapters()).toEqual([]);
});

it('fails if the file that CRUSH_CONFIG names is missing', () => {
  setEnv('CRUSH_CONFIG', join(scratch(), 'absent.json'));
  expect(configuredAdapters).toThrow('absent.json');
});

it.each([
  ['{', 'is wrong'],
  ['[]', 'must be an object'],
  ['{"archiver": {}}', 'no setting "archiver"'],
  ['{"archivers": {"My Own": {}}}', 'small letters'],
  [withFields({ extention: '.z' }), 'unknown field "extention"'],
  [withFields({ extension: '/../z' }), '"extension" of "zpaq"'],
  [withFields({ magic: '7kSt' }), '"magic" of "zpaq"'],
  [withFields({ window: '16M' }), '"window" of "zpaq"'],
  [withFields({ create: 'zpaq add {archive} {files}' }), '"create" of "zpaq"'],
  [withFields({ create: ['./zpaq', '{archive}'] }), '"create" of "zpaq"'],
  [withFields({ create: ['zpaq', '{archive}', '{file}'] }), '"create" of "zpaq"'],
  [withFields({ extract: ['zpaq', 'extract'] }), '"extract" of "zpaq"'],
])('explains the mistake in %s', (text, why) => {
  expect(() => configure(text)).toThrow(why);
});

it('claims no file without a magic', () => {
  expect(configure(withFields({ magic: undefined }))[0].recognizes(Buffer.from('7kSt'))).toBe(false);
});

it('says which program is missing', async () => {
  const [adapter] = configure(withFields({ create: ['no-such-archiver', '{archive}'] }));
  const status = await (await adapter.program()).probe('write');
  expect(status).toEqual({ usable: false, howToGet: 'install no-such-archiver' });
});

it.skipIf(lacksDebian('zpaq'))('writes and reads through zpaq', async () => {
  const [adapter] = configure(withFields({}));
  const engine = await adapter.program();
  const members = [
    { path: 'd', type: 'folder' },
    { path: 'd/a b.txt', data: prose(9000), mode: 0o600 },
  ];
  const bytes = await writeArchive(engine, members);
  expect(adapter.recognizes(bytes)).toBe(true);
  expect(await readArchive(engine, bytes)).toMatchObject(members);
});
