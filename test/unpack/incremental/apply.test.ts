import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { inlinePool } from '../../../src/base/pool.ts';
import { decodeIncrement, encodeIncrement } from '../../../src/formats/incremental/increment.ts';
import { decodeSnapshot } from '../../../src/formats/incremental/snapshot.ts';
import { applyIncrement } from '../../../src/unpack/incremental/apply.ts';
import { unpack } from '../../../src/unpack/unpack.ts';
import { FIXTURES } from '../../support/needs.ts';
import { scratch } from '../../support/run.ts';
import { series } from '../../support/series.ts';
import { describeTree, makeTree } from '../../support/tree.ts';

const TREE = { 'a/1': 'one', 'a/sub/2': 'two', 'b/3': 'three', 'old/4': 'four', top: 'top' };

/** Three archives, of which only the full one has been applied. */
async function week() {
  const work = series(TREE);
  await work.step();
  work.remove('old');
  makeTree(work.root, { top: 'TOP' });
  await work.backup();
  makeTree(work.root, { 'b/new': 'new' });
  await work.backup();
  return work;
}

async function expectRefusal(work, number, code, message) {
  const before = describeTree(join(work.cwd, 'out'));
  await expect(work.apply(number)).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(describeTree(join(work.cwd, 'out'))).toEqual(before);
}

describe('the sequence', () => {
  it('refuses an archive that is early, repeated or late', async () => {
    const work = await week();
    await expectRefusal(work, 2, 'OUT_OF_SEQUENCE', /follows number 1/);
    await expectRefusal(work, 0, 'OUT_OF_SEQUENCE', /already/);
    await work.apply(1);
    await expectRefusal(work, 1, 'OUT_OF_SEQUENCE', /already/);
    await work.apply(2);
    for (const number of [0, 1, 2]) await expectRefusal(work, number, 'OUT_OF_SEQUENCE', /./);
    work.expectRestored();
  });

  it('sees a gap behind an empty archive, and an empty destination', async () => {
    const work = await week();
    await work.backup();
    await work.backup();
    await work.apply(1);
    await expectRefusal(work, 4, 'OUT_OF_SEQUENCE', /"tree\/b\/new" is missing/);
    await expect(work.apply(1, { destination: 'empty' })).rejects.toMatchObject({ code: 'OUT_OF_SEQUENCE' });
    expect(work.names()).not.toContain('empty');
  });

  it('does not take an empty destination for one in which deletions have been applied', async () => {
    const work = series(TREE);
    await work.step();
    work.remove('top');
    await work.backup();
    await expect(work.apply(1, { destination: 'empty' })).rejects.toThrow(/follows the full backup, but .* is missing/);
  });

  it('refuses another series', async () => {
    const work = await week();
    const other = series({ ...TREE, top: { data: 'top', mtime: 1e9 } });
    await other.backup();
    other.remove('a');
    await other.backup();
    work.write('9.zip', other.read('1.zip'));
    await expectRefusal(work, 9, 'OUT_OF_SEQUENCE', /not as that one left it/);
  });

  it('can be ignored, and then does not swap folders back', async () => {
    const work = series(TREE);
    await work.step();
    for (const [from, to] of ['at', 'ba', 'tb']) work.move(from, to);
    await work.step();
    await work.apply(1, { ignoreSequence: true });
    work.expectRestored();
  });
});

describe('deleting', () => {
  it('waits for --incremental, and a notice says so', async () => {
    const work = await week();
    const { warnings } = await unpack({ archive: '1.zip', cwd: work.cwd, destination: 'out', overwrite: true });
    expect(warnings).toMatchObject([{ level: 'notice', message: expect.stringContaining('2 deletions') }]);
    expect(fs.existsSync(work.out('old/4'))).toBe(true);
    expect(await work.apply(1)).toMatchObject({ deleted: 2 });
  });

  it("spares a user's files, and goes on with the series", async () => {
    const work = await week();
    makeTree(work.out(), { 'old/mine': 'mine' });
    expect((await work.apply(1)).warnings).toMatchObject([{ level: 'notice', path: 'tree/old' }]);
    await work.apply(2);
    expect(fs.readdirSync(work.out('old'))).toEqual(['mine']);
  });

  it('spares a file that is not the one that was backed up', async () => {
    const work = await week();
    makeTree(work.out(), { 'old/4': 'edited' });
    await expectRefusal(work, 1, 'OUT_OF_SEQUENCE', /old\/4/);
    const { warnings } = await work.apply(1, { ignoreSequence: true });
    expect(warnings[0]).toMatchObject({ level: 'warning', code: 'not-deleted' });
    expect(fs.readFileSync(work.out('old/4'), 'utf8')).toBe('edited');
  });

  it('never goes through a link', async () => {
    const work = await week();
    fs.renameSync(work.out('old'), join(work.cwd, 'elsewhere'));
    fs.symlinkSync(join(work.cwd, 'elsewhere'), work.out('old'));
    expect(await work.apply(1, { ignoreSequence: true })).toMatchObject({ deleted: 0 });
    expect(fs.readdirSync(join(work.cwd, 'elsewhere'))).toEqual(['4']);
  });

  it.each(['../tree/top', '/tree/top', 'tree/../../snap', ''])('refuses the path "%s"', async (path) => {
    const work = await week();
    const blank = { series: Buffer.alloc(16), sequence: 1, deletions: [], renames: [], trail: [], changes: [] };
    for (const part of [
      { deletions: [{ path, type: 'file', size: 3 }] },
      { renames: [{ path: 'tree/a', to: path }] },
    ]) {
      const increment = encodeIncrement({ ...blank, ...part });
      const adjust = async (recipe) => ({ ...recipe, summary: { ...recipe.summary, increment } });
      await work.pack('9.zip', { adjust, overwrite: true });
      await expectRefusal(work, 9, 'UNSAFE_PATH', /unsafe/);
    }
  });

  it('never follows damage', async () => {
    const work = await week();
    const good = work.read('1.zip');
    let refused = 0;
    for (let at = 60; at < good.length - 120; at += 29) {
      work.write(
        '9.zip',
        good.map((byte, index) => (index === at ? byte ^ 0x10 : byte)),
      );
      const tested = await unpack({ archive: '9.zip', cwd: work.cwd, test: true, pool: inlinePool }).catch(() => {});
      if (tested?.warnings.length === 0) continue;
      await expectRefusal(work, 9, 'DAMAGED', /damaged/);
      refused++;
    }
    expect(refused).toBeGreaterThan(10);
  });
});

it('can be run again after a failure at any step', async () => {
  const work = series(TREE);
  await work.backup();
  for (const [from, to] of [
    ['a/sub', 't'],
    ['a', 'u'],
    ['b', 'a'],
    ['u', 'b'],
    ['t', 'a/sub'],
  ])
    work.move(from, to);
  work.remove('old');
  makeTree(work.root, { old: 'a file now', 'b/1': 'ONE' });
  await work.backup();
  await work.backup();
  let failing = 0;
  for (let calls = 1; calls > failing; failing++) {
    fs.rmSync(join(work.cwd, 'out'), { recursive: true, force: true });
    await work.apply(0);
    calls = 0;
    const spies = ['renameSync', 'unlinkSync', 'rmdirSync'].map((name) => {
      const real = fs[name];
      return vi.spyOn(fs, name).mockImplementation((...args) => {
        if (calls++ === failing) throw Object.assign(new Error('full'), { code: 'ENOSPC', syscall: name });
        return real(...args);
      });
    });
    syncBuiltinESMExports();
    const failure = await work.apply(1).then(
      () => undefined,
      (error) => error,
    );
    for (const spy of spies) spy.mockRestore();
    syncBuiltinESMExports();
    if (failure) {
      expect(failure.code).toBe('DISK_FULL');
      await expectRefusal(work, 2, 'OUT_OF_SEQUENCE', /only in part/);
      await work.apply(1);
    }
    work.expectRestored();
    calls += Number(Boolean(failure));
  }
  expect(failing).toBeGreaterThan(10);
});

describe('the frozen samples', () => {
  const folder = join(FIXTURES, 'incremental');

  it('still apply', async () => {
    const destination = scratch();
    for (const name of ['0.cru', '1.cru']) await applyIncrement({ archive: join(folder, name), destination });
    const files = Object.entries(describeTree(destination)).flatMap(([path, { data }]) => (data ? [[path, data]] : []));
    expect(files).toEqual([
      ['tree/moved/kept', 'kept\n'],
      ['tree/top', 'second\n'],
    ]);
  });

  it('still decode', () => {
    const { sequence, entries } = decodeSnapshot(fs.readFileSync(join(folder, 'snapshot')));
    expect(sequence).toBe(1);
    expect(entries.map(({ path }) => path)).toEqual(['tree', 'tree/link', 'tree/moved', 'tree/moved/kept', 'tree/top']);
    expect(entries[4]).toMatchObject({ source: '/tmp/sample/tree/top', size: 7, mode: 0o644, unsettled: false });
  });

  it('are told from a later version', () => {
    expect(() => decodeIncrement(Buffer.of(1, 1, 2))).toThrow(/newer crush/);
    expect(() => decodeSnapshot(Buffer.from('CRUSH snapshot 2\n'))).toThrow(/newer crush/);
  });
});
