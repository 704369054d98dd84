import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { uc2 } from '../../adapters/uc2/index.ts';
import { ShortNames } from '../../adapters/uc2/names.ts';
import { decodeDirectory } from '../../adapters/uc2/read-directory.ts';
import { DirectoryBuilder } from '../../adapters/uc2/write-directory.ts';
import { bufferInput } from '../../src/base/input.ts';
import { workerPool } from '../../src/base/pool.ts';
import { noise, prose } from '../support/data.ts';
import { checkExpected, expectedIn, sha256 } from '../support/expected.ts';
import { readArchive, writeArchive } from '../support/members.ts';
import { FIXTURES, lacksShared, SHARED } from '../support/needs.ts';
import { testRun } from '../support/run.ts';
import { describeAdapter } from './suite.ts';

const engine = await uc2.builtin();
const fixture = (name) => readFileSync(join(FIXTURES, 'uc2', name));

describeAdapter(uc2);

describe('archives that UC.EXE wrote or accepts', () => {
  it('extracts those without its dictionary', () =>
    checkExpected(engine, join(FIXTURES, 'uc2'), (name) => name !== 'needs-supermaster.uc2'));

  it('reads the frozen sample, which has a master and long names', async () => {
    const members = await readArchive(engine, fixture('masters.uc2'));
    expect(members.map(({ path }) => path)).toEqual([
      'Long folder',
      ...[1, 2, 3].map((n) => `Long folder/café ${n}.text`),
    ]);
    expect(members[3].data).toEqual(Buffer.concat([prose(900), prose(100, 3)]));
  });

  it('tells beforehand whether a program is needed', async () => {
    const needs = (name) => engine.needsProgram(bufferInput(fixture(name)), testRun());
    expect([await needs('needs-supermaster.uc2'), await needs('masters.uc2')]).toEqual([true, false]);
  });

  it('lists a member that needs the dictionary, and says what to install', async () => {
    expect(await readArchive(engine, fixture('needs-supermaster.uc2'))).toMatchObject([
      { path: 'HELLO.TXT', size: 279, error: { code: 'PROGRAM_MISSING', hint: expect.stringContaining('unuc2') } },
    ]);
  });

  it.skipIf(lacksShared).each(['public', 'stress'])('lists the %s ones, and extracts all that it can', async (set) => {
    const folder = join(SHARED, 'archives', set, 'uc2');
    for (const [name, rows] of expectedIn(folder)) {
      const files = (await readArchive(engine, readFileSync(join(folder, name)))).filter(({ type }) => type === 'file');
      expect(files).toHaveLength(rows.length);
      for (const { path, size, data, error } of files) {
        const row = rows.find(({ member }) => member.toLowerCase() === path.toLowerCase());
        expect(size).toBe(Number(row.size));
        expect(error?.code ?? sha256(data)).toBe(error && set === 'public' ? 'PROGRAM_MISSING' : row.sha256);
      }
    }
  });
});

describe('the built-in UC2 engine', () => {
  it('shares a master among files of a kind', async () => {
    const shared = noise(5000);
    const files = [...'abcdefgh'].map((name, n) => ({
      path: `${name}.bin`,
      data: Buffer.concat([prose(n * 90), shared]),
    }));
    const bytes = await writeArchive(engine, files);
    expect(bytes.length).toBeLessThan(2 * shared.length);
    expect(await readArchive(engine, bytes)).toMatchObject(files);
  });

  it('writes masters between files that span batches, and the same with workers', async () => {
    const small = (prefix) => [1, 2].map((n) => ({ path: `${prefix}${n}`, data: prose(3000) }));
    const files = [...small('A'), { path: 'LONG', data: Buffer.alloc(2_700_001, prose(70_001)) }, ...small('Z')];
    const pool = workerPool(2);
    const bytes = await writeArchive(engine, files, { pool, effort: 'fast' }).finally(pool.close);
    expect(bytes.equals(await writeArchive(engine, files, { effort: 'fast' }))).toBe(true);
    const hashes = (members) => members.map(({ path, data }) => [path, sha256(data)]);
    expect(hashes(await readArchive(engine, bytes))).toEqual(hashes(files));
  });

  it('gives every name a short one that UC.EXE accepts', () => {
    const names = new ShortNames();
    const long = [
      'readme',
      'README',
      'con.txt',
      'U$~COMM.TXT',
      '.profile',
      'a b.tar.gz',
      'long name 1.c',
      'long name 2.c',
    ];
    expect(long.map((name) => names.claim(name)).join(' ')).toBe(
      'README README~1 CON~1.TXT U_~COM~1.TXT _PROFILE A_B_TAR.GZ LONG_N~1.C LONG_N~2.C',
    );
    expect(Array.from({ length: 10 }, () => names.claim('long name.c')).at(-1)).toBe('LONG_~12.C');
  });

  it('promises no name outside its code page, nor a folder too deep for DOS', () => {
    const paths = ['Café au lait.text', '한', `${'abcdefgh/'.repeat(7)}a`, `${'abcdefgh/'.repeat(8)}a`];
    expect(paths.map((path) => uc2.keeps.name({ path, type: 'file' }))).toEqual([true, false, true, false]);
  });

  it('lists only the current revision of a file', () => {
    const record = (size) => {
      const builder = new DirectoryBuilder(true);
      const stream = { size, checksum: 0, packedSize: 0, method: 4, offset: 0 };
      builder.addFile(
        { path: 'A', type: 'file' },
        { ...stream, dictionary: builder.addMaster({ ...stream, dictionary: 1 }) },
      );
      return builder.finish();
    };
    const { listed } = decodeDirectory(Buffer.concat([record(1).subarray(0, 47), record(2)]), undefined);
    expect(listed).toMatchObject([{ entry: { path: 'A', size: 2 } }]);
  });

  it.each([
    ['ENCRYPTED', Buffer.concat([Buffer.from('UE2'), noise(99)])],
    ['UNSUPPORTED', fixture('one-file.uc2').fill(204, 26, 27)],
    ['TRUNCATED', fixture('one-file.uc2').subarray(0, 999)],
  ])('says why it cannot open an archive: %s', async (code, bytes) => {
    expect(uc2.recognizes(bytes)).toBe(true);
    await expect(readArchive(engine, bytes)).rejects.toMatchObject({ code });
  });
});
