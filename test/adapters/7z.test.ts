import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { sevenZip } from '../../adapters/7z/index.ts';
import { crc32 } from '../../src/base/crc32.ts';
import { machineCode } from '../codecs/section/samples.ts';
import { noise, prose } from '../support/data.ts';
import { readArchive, writeArchive } from '../support/members.ts';
import { FIXTURES, lacksDebian } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { describeTree, makeTree } from '../support/tree.ts';
import { describeAdapter } from './suite.ts';

describeAdapter(sevenZip, { damageTrials: 30 });

const mtime = 1_600_000_000;
const TREE = {
  'bytes\udcfe \uef80 한.txt': { data: prose(3000), mode: 0o644, mtime },
  empty: { data: '', mode: 0o600, mtime },
  link: { symlink: 'sub/run', mtime },
  sub: { folder: true, mode: 0o750, mtime },
  'sub/run': { data: machineCode(70_000), mode: 0o755, mtime },
  void: { folder: true, mode: 0o700, mtime },
};
const LITERALS = Object.entries(TREE).map(([path, { data = '', mode = 0o777, folder, symlink }]) => ({
  path,
  type: folder ? 'folder' : symlink ? 'symlink' : 'file',
  target: symlink,
  mode,
  mtimeNs: BigInt(mtime) * 1_000_000_000n,
  data: Buffer.from(data),
}));

const write = async (literals, settings) => writeArchive(await sevenZip.builtin(), literals, settings);
const read = async (bytes) => readArchive(await sevenZip.builtin(), bytes);
const byPath = (a, b) => (a.path < b.path ? -1 : 1);
const summary = (members) =>
  members
    .map(({ path, type, target, mode, mtimeNs, data, error }) => ({
      ...{ path, type, target, mode, mtimeNs, error },
      data: data?.toString('base64'),
    }))
    .sort(byPath);

function run(program, args, cwd) {
  execFileSync(program, args, { cwd, env: { ...process.env, LC_ALL: 'C.UTF-8' }, stdio: 'pipe' });
}

function madeBy7zz(tree, ...commands) {
  const archive = join(scratch(), 'made.7z');
  const folder = makeTree(scratch(), tree);
  for (const args of commands) run('7zz', ['a', '-snl', archive, ...args], folder);
  return readFileSync(archive);
}

function extractedBy(program, args, bytes) {
  const archive = join(scratch(), 'ours.7z');
  const folder = scratch();
  writeFileSync(archive, bytes);
  run(program, [...args, archive], folder);
  return folder;
}

it('still reads its frozen sample', async () => {
  const members = await read(readFileSync(join(FIXTURES, 'codecs/prose.7z')));
  expect(members).toMatchObject([{ path: 'prose.txt', data: prose(2000) }]);
});

it('keeps an archive of nothing, and one without content', async () => {
  expect(await read(await write([]))).toEqual([]);
  const bare = LITERALS.filter(({ path }) => path === 'void' || path === 'empty');
  expect(summary(await read(await write(bare)))).toEqual(summary(bare));
});

it('loses only the files that lie in or after the damage', async () => {
  const bytes = await write(['a', 'b', 'c'].map((path, seed) => ({ path, data: prose(30_000, seed) })));
  bytes[Math.floor(bytes.length * 0.75)] ^= 0x55;
  expect((await read(bytes)).map(({ error }) => error?.code)).toEqual([undefined, undefined, 'DAMAGED']);
});

describe.skipIf(lacksDebian('7zz', 'bsdtar'))('beside the real programs', () => {
  it('writes a tree that 7zz restores', async () => {
    const restored = extractedBy('7zz', ['x'], await write(LITERALS));
    expect(describeTree(restored)).toEqual(describeTree(makeTree(scratch(), TREE)));
  });

  it('writes machine code with BCJ2, which bsdtar restores too', async () => {
    const data = machineCode(70_000);
    const bytes = await write([{ path: 'run', data }]);
    expect(bytes.includes(Buffer.from('0303011b', 'hex'))).toBe(true);
    expect(readFileSync(join(extractedBy('bsdtar', ['xf'], bytes), 'run')).equals(data)).toBe(true);
  });

  it('writes files longer than a piece, which 7zz and bsdtar restore', async () => {
    const long = Buffer.concat([prose(9000), Buffer.alloc(9_000_000), noise(999)]);
    const files = [prose(500), long, prose(700, 2)].map((data, at) => ({ path: `file${at}`, data }));
    const bytes = await write(files, { effort: 'fast' });
    const back = await read(bytes);
    const folders = [extractedBy('7zz', ['x'], bytes), extractedBy('bsdtar', ['xf'], bytes)];
    for (const [at, { path, data }] of files.entries()) {
      expect(back[at].data.equals(data)).toBe(true);
      for (const folder of folders) expect(readFileSync(join(folder, path)).equals(data)).toBe(true);
    }
  });

  it.each([
    '-mx9',
    '-m0=LZMA -mhc=off -mtc -mta',
    '-m0=PPMd',
    '-mf=BCJ',
    '-mf=BCJ2',
    '-mf=ARM64',
    '-mf=Delta:4',
    '-m0=Deflate',
    '-m0=Deflate64',
    '-m0=BZip2',
    '-m0=Copy',
    '-ms=off',
  ])('reads what 7zz makes with %s', async (switches) => {
    expect(summary(await read(madeBy7zz(TREE, [...switches.split(' '), '.'])))).toEqual(summary(LITERALS));
  });

  it('streams a large BCJ2 folder', async () => {
    const data = Buffer.concat([machineCode(300_000), Buffer.alloc(3_000_000)]);
    const [member] = await read(madeBy7zz({ run: data }, ['-mx1', '-mf=BCJ2', '.']));
    expect(member.data.equals(data)).toBe(true);
  });

  it('reads what bsdtar makes', async () => {
    const folder = makeTree(scratch(), { a: 'one', b: '', c: 'three' });
    run('bsdtar', ['--format=7zip', '-cf', 'made.7z', 'a', 'b', 'c'], folder);
    const members = (await read(readFileSync(join(folder, 'made.7z')))).sort(byPath);
    expect(members.map(({ data }) => String(data))).toEqual(['one', '', 'three']);
  });

  it('names encrypted members, and gives the others', async () => {
    const bytes = madeBy7zz({ open: 'for all', shut: 'for some' }, ['open'], ['-pword', 'shut']);
    expect((await read(bytes)).sort(byPath)).toMatchObject([
      { path: 'open', data: Buffer.from('for all') },
      { path: 'shut', error: { code: 'ENCRYPTED' } },
    ]);
    await expect(read(madeBy7zz({ shut: 'x' }, ['-pword', '-mhe', '.']))).rejects.toMatchObject({ code: 'ENCRYPTED' });
  });

  it('names a member whose method is unknown, and gives the others', async () => {
    const bytes = madeBy7zz({ a: 'first', b: 'second' }, ['-m0=PPMd', 'a'], ['-mhc=off', 'b']);
    const header = bytes.subarray(32 + bytes.readUInt32LE(12));
    header[header.indexOf(Buffer.from('23030401', 'hex')) + 3] = 0x77;
    bytes.writeUInt32LE(crc32(header), 28);
    bytes.writeUInt32LE(crc32(bytes.subarray(12, 32)), 8);
    expect(await read(bytes)).toMatchObject([{ error: { code: 'UNSUPPORTED' } }, { data: Buffer.from('second') }]);
  });
});
