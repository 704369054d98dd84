import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { crc32, deflateRawSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { firstMember } from '../../../adapters/zip/first-member.ts';
import { zip } from '../../../adapters/zip/index.ts';
import { bufferInput } from '../../../src/base/input.ts';
import { noise, prose } from '../../support/data.ts';
import { expectedIn, sha256 } from '../../support/expected.ts';
import { membersOf, memoryOutput, readArchive, SOME_TIME, writeArchive } from '../../support/members.ts';
import { FIXTURES, lacksDebian, lacksShared, SHARED } from '../../support/needs.ts';
import { scratch, testRun } from '../../support/run.ts';
import { describeTree, makeTree } from '../../support/tree.ts';
import { describeAdapter } from '../suite.ts';

describeAdapter(zip, { damageTrials: 700 });

const engine = await zip.builtin();
const LARGE = Buffer.concat([prose(50_000), Buffer.alloc(4_200_000), noise(70_000)]);
const TREE = {
  'dir/a.txt': { data: prose(3000), mode: 0o640, mtime: 1_500_000_001 },
  'dir/é.bin': { data: noise(500), mode: 0o755, mtime: 1_500_000_003 },
  link: { symlink: 'dir/a.txt' },
};
const texts = (members) => Object.fromEntries(members.map((m) => [m.path, m.error?.code ?? m.data.toString('latin1')]));

function saved(bytes) {
  const path = join(scratch(), 'a.zip');
  writeFileSync(path, bytes);
  return path;
}

function expectAccepted(bytes) {
  const path = saved(bytes);
  expect(execFileSync('unzip', ['-tq', path]).toString()).toContain('No errors');
  expect(execFileSync('7zz', ['t', path]).toString()).not.toMatch(/warning|error/i);
}

function madeBy(program, args) {
  const folder = makeTree(scratch(), TREE);
  const path = join(scratch(), 'a.zip');
  const stdout = execFileSync(
    program,
    args.map((arg) => (arg === 'ZIP' ? path : arg)),
    { cwd: folder, env: { ...process.env, LC_ALL: 'C.UTF-8' } },
  );
  return args.includes('ZIP') ? readFileSync(path) : stdout;
}

describe('writing', () => {
  const literals = [
    { path: 'dir', type: 'folder', mode: 0o750 },
    { path: 'dir/a.txt', data: prose(3000), uid: 1000, gid: 100 },
    { path: 'large', data: LARGE, mode: 0o600, uid: 70_000, gid: 1 },
    { path: 'link', type: 'symlink', target: 'dir/a.txt' },
    { path: 'stream', data: LARGE, unsized: true },
  ];

  it.skipIf(lacksDebian('unzip', '7zz')).each([true, false])('suits unzip and 7-Zip (seekable: %s)', async (seeks) => {
    const output = memoryOutput(seeks);
    await engine.write(membersOf(literals), output, testRun({ comment: 'hello', effort: 'fast' }));
    expectAccepted(output.bytes());
    const out = scratch();
    execFileSync('unzip', ['-q', saved(output.bytes()), '-d', out]);
    expect(describeTree(out)).toMatchObject({
      dir: { mode: '40750', mtime: 1_600_000_000 },
      large: { mode: '100600' },
      link: { symlink: 'dir/a.txt' },
    });
    const back = await readArchive(engine, output.bytes());
    expect(back.map(({ uid, gid }) => `${uid}:${gid}`).slice(1, 3)).toEqual(['1000:100', '70000:1']);
    expect([back[2].data.equals(LARGE), back[4].data.equals(LARGE)]).toEqual([true, true]);
  });

  it('stores what would grow, and flags UTF-8 names alone', async () => {
    const data = noise(100);
    const bytes = await writeArchive(engine, [{ path: 'é', data }]);
    expect([bytes.readUInt16LE(6), bytes.readUInt16LE(8)]).toEqual([0x800, 0]);
    expect(Buffer.from(unzipSync(bytes).é)).toEqual(data);
    expect((await writeArchive(engine, [{ path: 'a\udcfe' }])).readUInt16LE(6)).toBe(0);
  });

  it.skipIf(lacksDebian('unzip', '7zz')).each([
    [true, 9000],
    [true, 2 ** 33],
    [false, 9000],
    [false, 2 ** 33],
  ])('copies a member that is deflated already (seekable: %s, bound: %d)', async (seekable, sizeBound) => {
    const data = prose(9000);
    const packed = deflateRawSync(data);
    async function* members() {
      const deflated = { chunks: [packed], totals: () => ({ crc: crc32(data), size: data.length }), sizeBound };
      for await (const member of membersOf([{ path: 'a.cru', unsized: true }])) yield { ...member, deflated };
    }
    const output = memoryOutput(seekable);
    await engine.write(members(), output, testRun());
    const bytes = output.bytes();
    expectAccepted(bytes);
    expect(firstMember(bytes)).toEqual({ name: 'a.cru', deflated: true, dataStart: bytes.indexOf(packed) });
    const archive = await engine.open(bufferInput(bytes), testRun());
    for await (const member of archive.members(() => true)) expect(member.zipCrc).toBe(crc32(data));
    expect((await readArchive(engine, bytes.subarray(0, -30)))[0].data).toEqual(data);
  });
});

describe('reading', () => {
  const files = { 'dir/a.txt': prose(3000).toString('latin1'), 'dir/é.bin': noise(500).toString('latin1') };

  it.skipIf(lacksDebian('zip', '7zz', 'bsdtar')).each([
    ['zip', ['-qry', 'ZIP', '.']],
    ['zip', ['-qry', '-fz', 'ZIP', '.']],
    ['zip', ['-qry', '-', '.']],
    ['7zz', ['a', '-snl', 'ZIP', '.']],
    ['bsdtar', ['-caf', 'ZIP', 'dir', 'link']],
  ])('reads what %s %j wrote', async (program, args) => {
    const bytes = madeBy(program, args);
    const found = await readArchive(engine, bytes);
    expect(texts(found)).toMatchObject(files);
    expect(found.find(({ path }) => path === 'link')).toMatchObject({ type: 'symlink', target: 'dir/a.txt' });
    expect(found.find(({ path }) => path === 'dir/a.txt')).toMatchObject({
      mode: 0o640,
      mtimeNs: 1500000001000000000n,
    });
    expect(texts(await readArchive(engine, bytes.subarray(0, bytes.indexOf('PK\x01\x02'))))).toMatchObject(files);
  });

  it.skipIf(lacksDebian('zip', '7zz'))('names what is encrypted or packed by another method', async () => {
    const encrypted = await readArchive(engine, madeBy('zip', ['-qr', '-P', 'word', 'ZIP', 'dir']));
    expect(texts(encrypted)).toMatchObject({ dir: '', 'dir/a.txt': 'ENCRYPTED' });
    const other = await readArchive(engine, madeBy('7zz', ['a', '-mm=PPMd', 'ZIP', 'dir']));
    expect(texts(other)).toMatchObject({ 'dir/a.txt': 'UNSUPPORTED' });
  });

  it('reads DOS names: backslashes, code pages and the Unicode field', async () => {
    const dos = (name, options = {}) => {
      const bytes = Buffer.from(zipSync({ 'dir\\XX': [Buffer.from('x'), { os: 0, ...options }] }));
      return Buffer.from(bytes.toString('latin1').replaceAll('XX', name), 'latin1');
    };
    const pathOf = async (bytes, encoding) => (await readArchive(engine, bytes, { encoding }))[0].path;
    expect(await pathOf(dos('\x82a'))).toBe('dir/éa');
    expect(await pathOf(dos('\x95\x5c'), 'shift_jis')).toBe('dir/表');
    const field = Buffer.concat([Buffer.of(1, 0, 0, 0, 0), Buffer.from('Ж')]);
    field.writeUInt32LE(crc32('dir\\__'), 1);
    expect(await pathOf(dos('__', { extra: { 28789: field } }))).toBe('Ж');
    expect(await pathOf(dos('ab', { extra: { 28789: field } }))).toBe('dir/ab');
  });

  it('reads a self-extractor', async () => {
    const bytes = Buffer.concat([
      Buffer.from('MZ'),
      noise(999),
      await writeArchive(engine, [{ path: 'a', data: 'b' }]),
    ]);
    const warnings = [];
    expect(zip.recognizes(bytes)).toBe(true);
    expect(texts(await readArchive(engine, bytes, { warn: (w) => warnings.push(w) }))).toEqual({ a: 'b' });
    expect(warnings).toEqual([]);
  });

  it('is not misled by a ZIP inside a cut-off ZIP', async () => {
    const inner = zipSync({ inner: noise(50) });
    const bytes = Buffer.from(zipSync({ 'in.zip': inner, later: noise(50) }, { level: 0 }));
    const warnings = [];
    const cut = bytes.subarray(0, bytes.indexOf('later') + 20);
    const found = await readArchive(engine, cut, { warn: (warning) => warnings.push(warning.level) });
    expect(texts(found)).toEqual({ 'in.zip': Buffer.from(inner).toString('latin1'), later: 'TRUNCATED' });
    expect(warnings).toEqual(['error']);
  });

  it('takes headers that disagree for damage', async () => {
    const bytes = await writeArchive(engine, [
      { path: 'first', type: 'folder' },
      { path: 'second' },
      { path: 'third' },
    ]);
    for (const name of ['first', 'second']) bytes[bytes.lastIndexOf(name)] ^= 0x20;
    expect(texts(await readArchive(engine, bytes))).toEqual({ First: 'DAMAGED', Second: 'DAMAGED', third: '' });
  });

  it('still reads its frozen sample', async () => {
    expect(await readArchive(engine, readFileSync(join(FIXTURES, 'zip/builtin.zip')))).toMatchObject([
      { path: 'dir', type: 'folder', mtimeNs: SOME_TIME },
      { path: 'dir/é.txt', data: prose(600), uid: 1000 },
      { path: 'link', target: 'dir' },
    ]);
  });

  it.skipIf(lacksShared)('reads the archives of 1994', async () => {
    const folder = join(SHARED, 'archives/crush');
    for (const name of [...expectedIn(folder).keys(), 'SINGLE.ZIP'].filter((name) => name.endsWith('.ZIP'))) {
      const bytes = readFileSync(join(folder, name));
      const found = (await readArchive(engine, bytes)).map(({ path, data }) => [path, sha256(data)]);
      expect(found).toEqual(Object.entries(unzipSync(bytes)).map(([path, data]) => [path, sha256(data)]));
    }
  });
});
