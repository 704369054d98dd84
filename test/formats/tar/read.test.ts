import { closeSync, ftruncateSync, openSync, readFileSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { CrushError } from '../../../src/base/errors.ts';
import { pipeInput } from '../../../src/base/input.ts';
import { isMarkedTar, isTar } from '../../../src/formats/tar/detect.ts';
import { headerSum } from '../../../src/formats/tar/header.ts';
import { readTar } from '../../../src/formats/tar/read.ts';
import { noise, prose } from '../../support/data.ts';
import { readMembers } from '../../support/members.ts';
import { FIXTURES } from '../../support/needs.ts';
import { scratch } from '../../support/run.ts';
import { makeTree } from '../../support/tree.ts';
import { lacksTars, membersIn, openTar, output, patched, tarOf } from './support.ts';

const LONG = `d/${'x'.repeat(90)}/${'y'.repeat(90)}`;
const TWO = [
  { path: 'a', data: noise(600) },
  { path: 'b', data: noise(512) },
];
const make = (command, cwd, ...names) => {
  const [program, ...options] = command.split(' ');
  return output(program, [...options, '-cf', '-', ...names], { cwd });
};
const paths = (members) => members.map(({ path }) => path);

async function listing(bytes) {
  const found = [];
  for await (const { entry } of openTar(bytes)) found.push(entry.path);
  return found;
}

function sparseFolder() {
  const folder = scratch();
  const file = openSync(join(folder, 'holes'), 'w');
  for (let piece = 1; piece <= 60; piece++) writeSync(file, `piece ${piece}`, piece * 16_384);
  ftruncateSync(file, 2_200_000);
  closeSync(file);
  return makeTree(folder, { after: 'next' });
}

describe.skipIf(lacksTars)('readTar on what the real programs write', () => {
  it.each([
    ...['v7', 'ustar', 'oldgnu', 'gnu', 'pax'].map((format) => `tar --format=${format}`),
    ...['v7', 'ustar', 'gnutar', 'pax'].map((format) => `bsdtar --format=${format}`),
  ])('%s', async (command) => {
    const tree = { d: { folder: true, mode: 0o750, mtime: 1e9 }, 'd/f': { data: prose(3000), mode: 0o604 } };
    const root = makeTree(scratch(), { ...tree, h: { hardlink: 'd/f' }, s: { symlink: '../t' } });
    const tar = make(command, root, 'd', 'h', 's');
    expect(isTar(tar)).toBe(true);
    expect(await membersIn(tar)).toMatchObject([
      { path: 'd', type: 'folder', mode: 0o750, mtimeNs: 10n ** 18n },
      { path: 'd/f', type: 'file', mode: 0o604, size: 3000, data: prose(3000) },
      { path: 'h', type: 'hardlink', target: 'd/f', size: 0 },
      { path: 's', type: 'symlink', target: '../t' },
    ]);
  });

  it.each(['tar --format=oldgnu', 'tar --format=gnu', 'tar --format=pax', 'bsdtar --format=gnutar', 'bsdtar'])(
    'long names, FIFOs and devices by %s',
    async (command) => {
      const root = makeTree(scratch(), { [LONG]: 'x', s: { symlink: LONG }, p: { fifo: true } });
      expect(await membersIn(make(command, root, LONG, 's', 'p', '/dev/null'))).toMatchObject([
        { path: LONG },
        { target: LONG },
        { type: 'fifo' },
        { type: 'char-device', device: { major: 1, minor: 3 } },
      ]);
    },
  );

  it.each([
    'tar -S --format=gnu',
    'tar -S --format=oldgnu',
    ...['0.0', '0.1', '1.0'].map((version) => `tar -S --format=pax --sparse-version=${version}`),
    'bsdtar --format=pax',
  ])('sparse files by %s', async (command) => {
    const root = sparseFolder();
    const tar = make(command, root, 'holes', 'after');
    const [holes, after] = await membersIn(tar);
    expect([holes.path, holes.size, String(after.data)]).toEqual(['holes', 2_200_000, 'next']);
    expect(holes.data.equals(readFileSync(join(root, 'holes')))).toBe(true);
    expect(await listing(tar)).toEqual(['holes', 'after']);
  });

  it.each([
    ['--format=gnu --owner=u:3000000000 --mtime=@-5', { uid: 3e9, owner: 'u', mtimeNs: -5_000_000_000n }],
    ['--format=pax --owner=u:3000000000 --mtime=@1.25', { uid: 3e9, mtimeNs: 1_250_000_000n }],
    ['--format=pax --pax-option=uname=everyone,comment=hello', { owner: 'everyone' }],
    ['--format=gnu --label=volume', {}],
    ['--format=pax --label=volume', {}],
  ])('tar %s', async (options, expected) => {
    const tar = make(`tar ${options}`, makeTree(scratch(), { a: 'x' }), 'a');
    expect(await membersIn(tar)).toMatchObject([{ path: 'a', ...expected }]);
  });

  it('says once that it ignores extended attributes', async () => {
    const root = makeTree(scratch(), { a: 'x', b: 'y' });
    const warnings = [];
    const tar = make('tar --format=pax --pax-option=SCHILY.xattr.user.k:=v', root, 'a', 'b');
    await membersIn(tar, { warn: (warning) => warnings.push(warning) });
    expect(warnings).toMatchObject([{ level: 'notice', code: 'extended-attributes' }]);
  });

  it.each(['gnu', 'pax'])('the folders of an incremental %s archive', async (format) => {
    const tar = make(`tar -G --format=${format}`, makeTree(scratch(), { 'd/a': 'x' }), 'd');
    expect(await membersIn(tar)).toMatchObject([{ path: 'd', type: 'folder', size: 0 }, { path: 'd/a' }]);
  });
});

describe('readTar', () => {
  const frozen = gunzipSync(readFileSync(join(FIXTURES, 'tar/marked-pax.tar.gz')));

  it('reads the frozen sample', async () => {
    expect(isMarkedTar(frozen)).toBe(true);
    expect(await membersIn(frozen)).toMatchObject([
      { path: 'd', type: 'folder', mode: 0o555 },
      { path: `d/${'n'.repeat(120)}`, data: Buffer.from('long\n'), uid: 3e9 },
      { path: 'link', type: 'symlink', target: 'd' },
    ]);
  });

  it('accepts a signed checksum', async () => {
    const signed = (header) => headerSum(new Int8Array(header));
    expect(paths(await membersIn(patched(await tarOf(TWO), 0, '\xe9', signed)))).toEqual(['\udce9', 'b']);
  });

  it('takes no data after a folder that has a size', async () => {
    const tar = patched(await tarOf([{ path: 'd', type: 'folder' }, ...TWO]), 124, '00000001000');
    expect(await listing(tar)).toEqual(['d', 'a', 'b']);
  });

  it('accepts a missing end marker, and no other cut, whether or not the content is read', async () => {
    const tar = await tarOf(TWO);
    for (let length = 1; length < tar.length; length += length % 512 === 1 ? 255 : length % 512 === 0 ? 1 : 256) {
      for (const read of [listing, membersIn]) {
        const outcome = await read(tar.subarray(0, length)).catch((error) => error.code);
        expect([length, outcome === 'TRUNCATED']).toEqual([length, length !== 1536 && length < 2560]);
      }
    }
  });

  it('reads joined archives only when asked, and says so', async () => {
    const joined = Buffer.concat([await tarOf(TWO), await tarOf([{ path: 'c' }])]);
    const warnings = [];
    expect(paths(await membersIn(joined, { warn: (warning) => warnings.push(warning) }))).toEqual(['a', 'b']);
    expect(warnings).toMatchObject([{ code: 'trailing-data', hint: expect.stringContaining('--ignore-zeros') }]);
    expect(paths(await membersIn(joined, { ignoreZeros: true }))).toEqual(['a', 'b', 'c']);
  });

  it('does not take a header that was wiped for the end', async () => {
    const tar = (await tarOf(TWO)).fill(0, 1536, 2048);
    await expect(membersIn(tar)).rejects.toMatchObject({ code: 'DAMAGED' });
  });

  it("meets a decompressor's failure after the end marker", async () => {
    async function* chunks() {
      yield await tarOf(TWO);
      yield Buffer.alloc(3_000_000);
      throw new Error('bad checksum');
    }
    await expect(readMembers(readTar(pipeInput(chunks()), {}).members())).rejects.toThrow('bad checksum');
  });

  it('ends cleanly whichever byte of a header is wrong', async () => {
    const withPax = frozen.subarray(512);
    for (let at = 0; at < 680; at++) {
      for (const text of ['\xff', '9']) {
        const outcome = await membersIn(patched(withPax, at, text)).catch((error) => error);
        expect(Array.isArray(outcome) || outcome instanceof CrushError).toBe(true);
      }
    }
    await expect(membersIn(Buffer.from(frozen).fill(1, 512, 513))).rejects.toMatchObject({ code: 'DAMAGED' });
  });

  it('tells tar from other things', async () => {
    expect([await tarOf([]), prose(2000), noise(2000), Buffer.alloc(65_536), Buffer.alloc(0)].map(isTar)).toEqual([
      true,
      false,
      false,
      false,
      false,
    ]);
  });
});
