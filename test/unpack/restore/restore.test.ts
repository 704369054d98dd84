import fs from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { damaged } from '../../../src/base/errors.ts';
import { restore } from '../../../src/unpack/restore/restore.ts';
import { membersOf } from '../../support/members.ts';
import { scratch, testRun } from '../../support/run.ts';
import { describeTree, makeTree } from '../../support/tree.ts';

const isRoot = process.geteuid?.() === 0;
const NOBODY = 65534;

/** A literal's `content` replaces the member's own. */
async function restored(literals, { destination = scratch(), signal, ...policy } = {}) {
  const run = testRun(signal && { signal });
  async function* members() {
    for await (const member of membersOf(literals))
      yield { ...member, content: member.entry.content ?? member.content };
  }
  const rules = { destination, stream: null, sameOwner: false, mayReplace: () => true, ...policy };
  const tally = await restore(members(), rules, run);
  const stat = (path) => fs.lstatSync(join(destination, path), { bigint: true });
  return { ...tally, stat, tree: () => describeTree(destination), codes: run.warnings.map(({ code }) => code) };
}

function becomeOrdinaryUser(folder) {
  if (!isRoot) return;
  fs.chownSync(folder, NOBODY, NOBODY);
  process.seteuid(NOBODY);
  onTestFinished(() => process.seteuid(0));
}

function spyOn(name, implementation) {
  const spy = vi.spyOn(fs, name).mockImplementation(implementation);
  onTestFinished(() => spy.mockRestore());
}

function* failing() {
  yield Buffer.from('bad');
  throw damaged('a checksum does not match');
}

describe('what comes back', () => {
  it('is every type of entry, under any name', async () => {
    const { tree, files, bytes, codes } = await restored([
      { path: 'd\udcff/a\udcfe', data: 'one', mode: 0o755 },
      { path: 'd\udcff/a\udcff', type: 'hardlink', target: 'd\udcff/a\udcfe' },
      { path: 'd\udcff/pipe', type: 'fifo', mode: 0o640 },
      { path: 'new\nline', type: 'symlink', target: '/no\udcfewhere' },
      { path: 'd\udcff', type: 'folder', mode: 0o1750 },
    ]);
    const mtime = 1_600_000_000;
    expect(tree()).toEqual({
      'd\udcff': { mode: '41750', mtime },
      'd\udcff/a\udcfe': { mode: '100755', mtime, data: 'one' },
      'd\udcff/a\udcff': { mode: '100755', mtime, hardlink: 'd\udcff/a\udcfe' },
      'd\udcff/pipe': { mode: '10640', mtime },
      'new\nline': { mode: '120777', mtime, symlink: '/no\udcfewhere' },
    });
    expect([files, bytes, codes]).toEqual([2, 3, []]);
  });

  it('has times exact to the microsecond, before 1970 too', async () => {
    const times = [0n, -1n, -86_400_000_000n, -1_234_567n, 4_000_000_000_999_999n];
    for (let micro = 0n; micro < 60n; micro++) times.push(1_700_000_000_000_000n + micro * 16_661n);
    const { stat } = await restored(times.map((time) => ({ path: `t${time}`, mtimeNs: time * 1000n + 999n })));
    expect(times.map((time) => stat(`t${time}`).mtimeNs / 1000n)).toEqual(times);
  });

  it('has holes where there were zeros', async () => {
    const zeros = Buffer.alloc(3_000_001);
    const chunks = [zeros, Buffer.from('a line\n'), zeros];
    const destination = scratch();
    const { stat } = await restored([{ path: 'a', unsized: true, content: () => chunks }], { destination });
    expect(fs.readFileSync(join(destination, 'a')).equals(Buffer.concat(chunks))).toBe(true);
    expect(stat('a').blocks).toBeLessThan(200n);
  });

  it('has read-only folders for an ordinary user, also a second time', async () => {
    const destination = scratch();
    becomeOrdinaryUser(destination);
    for (const data of ['first', 'again']) {
      const { tree, codes } = await restored(
        [
          { path: 'a', type: 'folder', mode: 0o555 },
          { path: 'a/b', type: 'folder', mode: 0o500 },
          { path: 'z' },
          { path: 'a/b/c', data, mode: 0o400 },
        ],
        { destination },
      );
      expect(codes).toEqual([]);
      expect(tree()).toMatchObject({ a: { mode: '40555' }, 'a/b': { mode: '40500', mtime: 16e8 }, 'a/b/c': { data } });
    }
  });

  it('has set-id bits only with the owner', async () => {
    const literals = [{ path: 'a', mode: 0o6755, uid: 4321, gid: 4322 }];
    expect((await restored(literals)).tree().a.mode).toBe('100755');
    if (!isRoot) return;
    const { stat } = await restored(literals, { sameOwner: true });
    expect(stat('a')).toMatchObject({ mode: 0o106755n, uid: 4321n, gid: 4322n });
  });

  it('is read-only where DOS said so', async () => {
    const { stat } = await restored([{ path: 'A', mode: undefined, dosAttributes: 0x21, data: 'x' }]);
    expect(stat('A').mode & 0o222n).toBe(0n);
  });
});

describe('safety', () => {
  it('writes nothing outside, by a name or through a link', async () => {
    const root = makeTree(scratch(), { 'outside/secret': 'kept', 'out/old': { symlink: '../outside' } });
    const before = describeTree(join(root, 'outside'));
    const { failed, tree, codes } = await restored(
      [
        { path: '../up' },
        { path: 'a/../../outside/x' },
        { path: 'old/x' },
        { path: 'old', type: 'folder', mode: 0o700 },
        { path: 'new', type: 'symlink', target: '../outside' },
        { path: 'new/deep/x' },
        { path: 'hard', type: 'hardlink', target: '../outside/secret' },
        { path: 'file', type: 'symlink', target: '../outside/secret' },
        { path: 'file', data: 'replaces the link' },
        { path: 'renamed' },
      ],
      {
        destination: join(root, 'out'),
        place: (entry) => (entry.path === 'renamed' ? { ...entry, path: 'a/../../x' } : entry),
      },
    );
    expect(failed).toEqual(['a/../../outside/x', 'old/x', 'old', 'new/deep/x', 'hard', 'renamed']);
    expect(Object.keys(tree())).toEqual(['file', 'new', 'old', 'up']);
    expect(codes[0]).toBe('leading-path');
    expect(describeTree(join(root, 'outside'))).toEqual(before);
    expect(fs.readdirSync(root)).toEqual(['out', 'outside']);
  });

  it('keeps the old file when the new one is damaged or of the wrong length, and goes on', async () => {
    const destination = makeTree(scratch(), { a: 'old', 'd/inside': 'x' });
    const literals = [
      { path: 'a', size: 3, content: failing },
      { path: 'link', type: 'hardlink', target: 'a' },
      { path: 'long', size: 2, data: 'abc' },
      { path: 'short', size: 4, data: 'abc' },
      { path: 'd', data: 'a file where a folder is' },
      { path: 'n'.repeat(300) },
      { path: 'z', data: 'fine' },
    ];
    const { failed, tree } = await restored(literals, { destination });
    expect(failed).toEqual(literals.slice(0, -1).map(({ path }) => path));
    expect(Object.keys(tree())).toEqual(['a', 'd', 'd/inside', 'z']);
    expect(tree().a.data).toBe('old');
  });

  it('stops on a full disk, and leaves no work file', async () => {
    const destination = scratch();
    spyOn('renameSync', () => {
      throw Object.assign(new Error('full'), { code: 'ENOSPC', syscall: 'rename' });
    });
    await expect(restored([{ path: 'a' }, { path: 'b' }], { destination })).rejects.toMatchObject({
      code: 'DISK_FULL',
    });
    expect(fs.renameSync).toHaveBeenCalledOnce();
    expect(fs.readdirSync(destination)).toEqual([]);
  });

  it('stops when aborted, and leaves no work file', async () => {
    const [destination, controller] = [scratch(), new AbortController()];
    const policy = { destination, signal: controller.signal, onBytes: () => controller.abort() };
    await expect(restored([{ path: 'a', data: 'x' }], policy)).rejects.toMatchObject({ code: 'ABORTED' });
    expect(fs.readdirSync(destination)).toEqual([]);
  });

  it('reports names that the disk takes for one', async () => {
    const { lstatSync } = fs;
    spyOn('lstatSync', (path, options) => lstatSync(String(path).replace('PIPPO', 'Pippo'), options));
    const { failed, codes } = await restored([{ path: 'Pippo.txt' }, { path: 'PIPPO.txt' }]);
    expect([failed, codes]).toEqual([['PIPPO.txt'], ['name-clash']]);
  });

  it('lets a repeated entry win unasked only in a tarball', async () => {
    const literals = [
      { path: 'a', data: 'old' },
      { path: './a', data: 'new' },
      { path: './a', type: 'hardlink', target: './a' },
    ];
    const dataIn = async (stream) =>
      Object.values((await restored(literals, { stream, mayReplace: () => false })).tree());
    expect(await dataIn('tar')).toMatchObject([{ data: 'new' }]);
    expect(await dataIn(null)).toMatchObject([{ data: 'old' }]);
  });

  it('never links to content that has replaced the target', async () => {
    const place = (entry) => ({ ...entry, path: entry.path.slice(2) });
    const literals = [{ path: '1/a' }, { path: '2/a' }, { path: '3/b', type: 'hardlink', target: '1/a' }];
    expect((await restored(literals, { place })).failed).toEqual(['3/b']);
  });
});
