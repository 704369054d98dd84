import fs from 'node:fs';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { zip } from '../../adapters/zip/index.ts';
import { inlinePool } from '../../src/base/pool.ts';
import { streamMembers } from '../../src/pack/contest/solid-form.ts';
import { resolveTarget } from '../../src/pack/target.ts';
import { noise, prose } from '../support/data.ts';
import { readMembers, writeArchive } from '../support/members.ts';
import { workspace } from '../support/packing.ts';
import { describeTree } from '../support/tree.ts';

const TREE = { a: prose(5000), 'sub/b': prose(5001), 'sub/c': prose(5002) };

afterEach(() => vi.restoreAllMocks());

/** Runs `action` once, when the run first reports this stage. */
function during(stage, action) {
  let done = false;
  return {
    onProgress(progress) {
      if (progress.stage !== stage || done) return;
      done = true;
      action();
    },
  };
}

/** Runs `action` between selection and reading. */
const afterSelection = (action) => ({
  query: async ({ path }) => (path === 'tree/sub/c' ? (action() ?? 'yes') : 'yes'),
});

describe('an archive gets its name', () => {
  it('only if it reads back as what was read from the disk', async () => {
    const work = workspace(TREE);
    await work.pack('a');
    const older = work.read('a.zip');
    const engine = await zip.builtin();
    const swapped = (members, output, settings) =>
      engine.write(
        members,
        {
          ...output,
          get position() {
            return output.position;
          },
          write: (bytes) => output.write(bytes.map((byte) => (byte === 0x41 ? 0x42 : byte))),
        },
        settings,
      );
    vi.spyOn(zip, 'builtin').mockResolvedValue({ ...engine, write: swapped });
    await expect(work.pack('a', { overwrite: true, move: true })).rejects.toMatchObject({ code: 'VERIFY_FAILED' });
    expect(work.read('a.zip')).toEqual(older);
    expect(work.names()).toEqual(['a.cri', 'a.zip', 'tree']);
    expect(Object.keys(describeTree(work.root))).toHaveLength(4);
  });

  it('not over another without consent, even one that appears meanwhile', async () => {
    const work = workspace(TREE);
    await expect(
      work.pack(
        'a',
        during('verify', () => work.write('a.zip', 'mine')),
      ),
    ).rejects.toMatchObject({ code: 'EXISTS' });
    expect(work.read('a.zip').toString()).toBe('mine');
  });

  it.each(['pack', 'verify'])('not when the run is aborted in stage %s', async (stage) => {
    const work = workspace(TREE);
    const stop = new AbortController();
    await expect(work.pack('a', { signal: stop.signal, ...during(stage, () => stop.abort()) })).rejects.toMatchObject({
      code: 'ABORTED',
    });
    expect(work.names()).toEqual(['tree']);
  });

  it('by way of --temp-dir too, and keeps the mode of the one that it replaces', async () => {
    const work = workspace({ ...TREE, temp: { folder: true } });
    fs.writeFileSync(join(work.cwd, 'a.zip'), '', { mode: 0o600 });
    await work.pack('a', { overwrite: true, tempDir: 'tree/temp' });
    expect(fs.statSync(join(work.cwd, 'a.zip')).mode & 0o777).toBe(0o600);
    expect(fs.readdirSync(join(work.root, 'temp'))).toEqual([]);
  });

  it('and is never its own member, nor is its index', async () => {
    const work = workspace(TREE);
    for (const _ of [1, 2]) expect((await work.pack('tree/a.zip', { overwrite: true })).files).toBe(3);
  });

  it.each([
    ['backup', {}, 'backup.zip'],
    ['backup-1.2', { archiver: 'arj' }, 'backup-1.2.arj'],
    ['BACKUP.001', {}, 'BACKUP.001'],
    ['backup', { archiver: 'xz', stream: 'tar' }, 'backup.tar.xz'],
    ['BACKUP.LZH', {}, 'BACKUP.LZH'],
  ])('from %s and %j', (archive, options, name) => {
    expect(resolveTarget({ archive, ...options }).name).toBe(name);
  });
});

describe.each([{ compare: false }, { threshold: 100 }, { stream: 'tar' }])('files that change, with %j', (form) => {
  it('are named, leave the others whole, and are not deleted by -m', async () => {
    const work = workspace({ ...TREE, log: 'one\n', gone: 'x', shrinks: prose(900) });
    const change = () => {
      fs.appendFileSync(join(work.root, 'log'), 'two\n');
      fs.rmSync(join(work.root, 'gone'));
      fs.truncateSync(join(work.root, 'shrinks'), 10);
    };
    const { warnings } = await work.pack('a', { ...form, move: true, ...afterSelection(change) });
    expect(new Set(warnings.map(({ path }) => path))).toEqual(new Set(['tree/log', 'tree/gone', 'tree/shrinks']));
    expect(fs.readdirSync(work.root)).toEqual(['log', 'shrinks']);
    const { tree } = await work.unpack('a');
    expect(tree).toMatchObject({
      log: { data: 'one\ntwo\n' },
      shrinks: { data: prose(10).toString() },
      a: { data: prose(5000).toString() },
    });
  });
});

it('a change in a chunk that large files share harms only the changed file', async () => {
  const common = noise(300_000);
  const work = workspace({ a: common, b: Buffer.concat([common, noise(9, 2)]) });
  let changed = false;
  const run = (task, input) => {
    if (task.name === 'build-block' && !changed) work.write('tree/a', noise(300_000, 3));
    changed ||= task.name === 'build-block';
    return inlinePool.run(task, input);
  };
  const padding = noise(900_000, 4);
  work.write('tree/c', padding);
  const { warnings } = await work.pack('a.cru', { blockSize: 65536, pool: { ...inlinePool, run } });
  expect(warnings.map(({ path }) => path)).toEqual(['tree/a']);
  expect((await work.unpack('a.cru')).tree.b).toEqual(describeTree(work.root).b);
});

describe('-m', () => {
  it('deletes what was stored, hard links and emptied folders included', async () => {
    const work = workspace({ ...TREE, link: { hardlink: 'a' }, to: { symlink: 'a' } });
    const before = describeTree(work.root);
    expect(await work.pack('a', { move: true })).toMatchObject({ deleted: 7, warnings: [] });
    expect(work.names()).toEqual(['a.cri', 'a.zip']);
    expect((await work.unpack('a')).tree).toEqual(before);
  });

  it('keeps a file that changed after it was read, and one that is new', async () => {
    const work = workspace(TREE);
    const change = () => {
      work.write('tree/a', prose(5000, 2));
      work.write('tree/sub/new', 'x');
    };
    const { warnings } = await work.pack('a', { move: true, ...during('verify', change) });
    expect(warnings).toMatchObject([{ code: 'file-changed', path: 'tree/a' }]);
    expect(Object.keys(describeTree(work.root))).toEqual(['a', 'sub', 'sub/new']);
  });

  it('is refused without the read-back', async () => {
    await expect(workspace(TREE).pack('a', { move: true, verify: false })).rejects.toMatchObject({
      code: 'BAD_OPTION',
    });
  });
});

it('a stream too long for one member lies in several, and opens', async () => {
  const work = workspace({ a: noise(25_000) });
  await work.pack('bare.cru');
  const job = {
    target: { name: 'a.zip', stream: 'cru' },
    summary: { created: 1e9 },
    engine: { keeps: { ...zip.keeps, memberBytes: 10_000 } },
  };
  const members = await readMembers(streamMembers(job, [work.read('bare.cru')]));
  expect(members.map(({ path }) => path)).toEqual(['a.cru', 'a.x01', 'a.x02']);
  work.write(
    'renamed.zip',
    await writeArchive(
      await zip.builtin(),
      members.map(({ path, data }) => ({ path, data })),
    ),
  );
  expect((await work.unpack('renamed.zip')).tree).toEqual(describeTree(work.root));
});
