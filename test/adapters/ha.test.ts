import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ha } from '../../adapters/ha/index.ts';
import { withSpool } from '../../adapters/ha/spool.ts';
import { bufferInput } from '../../src/base/input.ts';
import { workerPool } from '../../src/base/pool.ts';
import { noise, prose } from '../support/data.ts';
import { checkExpected } from '../support/expected.ts';
import { readArchive, writeArchive } from '../support/members.ts';
import { FIXTURES, lacksShared, SHARED } from '../support/needs.ts';
import { scratch, testRun } from '../support/run.ts';
import { describeAdapter } from './suite.ts';

const engine = await ha.builtin();
const fixture = (name) => readFileSync(join(FIXTURES, 'ha', name));
const paths = (members) => members.map(({ path }) => path);

describeAdapter(ha);

describe('archives by the real HA', () => {
  it('extracts all three methods', () => checkExpected(engine, join(FIXTURES, 'ha')));

  it.skipIf(lacksShared).each(['public', 'stress'])('extracts the %s ones', (folder) =>
    checkExpected(engine, join(SHARED, 'archives', folder, 'ha')),
  );

  it.skipIf(lacksShared)('reads one from DOS', async () => {
    const [member] = await readArchive(engine, readFileSync(join(SHARED, 'archives/crush/SHA.HA')));
    expect(member).toMatchObject({ path: 'sha.cru', dosAttributes: 0x20, data: expect.any(Buffer) });
  });

  it('writes the same archive again, byte for byte', async () => {
    const real = fixture('hsc.ha');
    expect((await writeArchive(engine, await readArchive(engine, real))).equals(real)).toBe(true);
  });
});

describe('the built-in HA engine', () => {
  const THREE = ['a', 'b', 'c'].map((path, seed) => ({ path, data: prose(500, seed) }));

  it.each([
    ['HSC', 'normal', prose(900), 0x22],
    ['ASC', 'fast', prose(900), 0x21],
    ['CPY', 'normal', noise(900), 0x20],
  ])('chooses %s for short members and for streams', async (_, effort, data, kind) => {
    for (const unsized of [false, true]) {
      const bytes = await writeArchive(engine, [{ path: 'a', data, unsized }], { effort });
      expect([bytes[4], (await readArchive(engine, bytes))[0].data]).toEqual([kind, data]);
    }
  });

  it('keeps the order around a stream, and writes the same with workers', async () => {
    const members = THREE.with(1, { ...THREE[1], unsized: true });
    const pool = workerPool(2);
    try {
      const bytes = await writeArchive(engine, members, { pool });
      expect(bytes).toEqual(await writeArchive(engine, THREE));
      expect(await readArchive(engine, bytes, { pool })).toMatchObject(THREE);
    } finally {
      await pool.close();
    }
  });

  it('skips a deleted entry', async () => {
    const bytes = await writeArchive(engine, THREE);
    bytes.set([2, 0, 0xff], 2);
    expect(paths(await readArchive(engine, bytes))).toEqual(['b', 'c']);
  });

  it('warns of entries that are not counted', async () => {
    const warnings = [];
    await readArchive(engine, (await writeArchive(engine, THREE)).fill(2, 2, 3), { warn: (one) => warnings.push(one) });
    expect(warnings).toMatchObject([{ level: 'warning', code: 'trailing-data' }]);
  });

  it('loses only a damaged member', async () => {
    const found = await readArchive(engine, (await writeArchive(engine, THREE)).fill(0, 60, 70));
    expect(found.map(({ error }) => error?.code)).toEqual(['DAMAGED', undefined, undefined]);
  });

  it('gives the members before a cut', async () => {
    const bytes = await writeArchive(engine, THREE);
    const archive = await engine.open(bufferInput(bytes.subarray(0, bytes.length / 2)), testRun());
    const found = [];
    const list = async () => {
      for await (const { entry } of archive.members(() => false)) found.push(entry);
    };
    await expect(list()).rejects.toMatchObject({ code: 'TRUNCATED' });
    expect(paths(found)).toEqual(['a', 'b']);
  });

  it('refuses more entries than it can count', async () => {
    const members = Array.from({ length: 65_536 }, (_, n) => ({ path: String(n), type: 'folder' }));
    await expect(writeArchive(engine, members)).rejects.toMatchObject({ code: 'DOES_NOT_FIT' });
  });

  it('spools a long member to a work file, and removes that', async () => {
    const tempDir = scratch();
    async function* chunks() {
      for (let n = 0; n < 20; n++) yield Buffer.alloc(2 ** 20, n);
    }
    await withSpool(chunks(), testRun({ tempDir }), async (input) => {
      expect(readdirSync(tempDir)).toHaveLength(1);
      expect([input.size, ...(await input.read(17 * 2 ** 20 - 1, 2))]).toEqual([20 * 2 ** 20, 16, 17]);
    });
    expect(readdirSync(tempDir)).toEqual([]);
  });

  it('promises no name that could crash HA, and takes no text for an archive', () => {
    const names = ['n'.repeat(31), 'n'.repeat(32), `${'f'.repeat(30)}/n`, `${'f'.repeat(31)}/n`, 'a\udcff'];
    expect(names.map((path) => ha.keeps.name({ path }))).toEqual([true, false, true, false, false]);
    expect(ha.recognizes(Buffer.from('HAVE a good look at this line of text\n'))).toBe(false);
  });
});
