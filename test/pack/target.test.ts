import { expect, it } from 'vitest';
import { formatNotice, resolveTarget } from '../../src/pack/target.ts';
import { prose } from '../support/data.ts';
import { workspace } from '../support/packing.ts';

it.each([
  ['site', 'site.zip'],
  ['site.backup', 'site.backup'],
  ['BACKUP.001', 'BACKUP.001'],
  ['release-1.2', 'release-1.2.zip'],
  ['backup.2026-01-31', 'backup.2026-01-31.zip'],
])('calls the archive %s %s', (archive, name) => {
  expect(resolveTarget({ archive }).name).toBe(name);
});

it.each([
  [{ archive: 'x.tar.gz', archiver: 'arj' }, 'is made with arj'],
  [{ archive: 'x.cru', stream: 'tar' }, 'not compressed'],
  [{ archive: 'x', archiver: 'cru', stream: 'tar' }, 'not compressed'],
  [{ archive: 'x.cru', archiver: 'none' }, undefined],
  [{ archive: 'x.cru', stream: 'cru1' }, undefined],
  [{ archive: 'x.TGZ', archiver: 'gzip' }, undefined],
  [{ archive: 'x', archiver: 'arj' }, undefined],
])('says so if %j is not the format that it looks like', (options, said) => {
  expect(formatNotice(resolveTarget(options), options)?.message).toEqual(said && expect.stringContaining(said));
});

it.each(['zip', 'arj', 'lzh', 'zoo', 'ha', 'uc2', '7z', 'gz'])(
  'makes the same reproducible .%s under any name',
  async (extension) => {
    const work = workspace({ a: prose(500), b: prose(501) });
    for (const stem of ['one', 'another'])
      await work.pack(`${stem}.${extension}`, { reproducible: true, compare: false });
    expect(work.read(`one.${extension}`)).toEqual(work.read(`another.${extension}`));
  },
);
