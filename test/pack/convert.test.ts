import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { findArchives } from '../../src/select/archive-patterns.ts';
import { changingWorkspace } from '../support/changing.ts';
import { noise, prose } from '../support/data.ts';
import { lacksDebian } from '../support/needs.ts';

const TEXT = prose(6000);
const TREE = {
  'a\udcfe': TEXT,
  'sub/run': { data: TEXT, mode: 0o755, mtime: 1e9 },
  link: { symlink: '/nowhere' },
  hollow: { folder: true, mode: 0o700 },
};
const PLAIN = { threshold: 100, index: false };
const outcomes = ({ conversions }) => conversions.map(({ outcome }) => outcome);

describe('convert', () => {
  it('loses nothing, there and back', async () => {
    const work = changingWorkspace(TREE);
    await work.pack('a.zip', { ...PLAIN, comment: 'a note' });
    const before = await work.list('a.zip');
    const [{ oldBytes, result }] = (await work.convert('*.ZIP')).conversions;
    expect(result.archiveBytes).toBeLessThan(oldBytes * 0.7);
    expect(await work.list('a.zip')).toEqual({ ...before, stream: 'cru' });
    expect(await work.convert('a.zip')).toMatchObject({
      conversions: [{ reason: 'it is already solid' }],
      warnings: [],
    });
    expect(outcomes(await work.convert('a.zip', { plain: true }))).toEqual(['converted']);
    expect(await work.list('a.zip')).toEqual(before);
    expect(work.names()).toEqual(['a.zip', 'tree']);
    expect((await work.unpack('a.zip')).tree).toEqual(work.onDisk());
  });

  it('keeps DOS attributes, and rewrites the index', async () => {
    const work = changingWorkspace(TREE);
    work.write('dos.zip', zipSync({ A: [TEXT, { attrs: 0x23 }], B: TEXT }));
    await work.convert('dos.zip');
    expect((await work.list('dos.zip')).entries[0]).toMatchObject({ dosAttributes: 0x23 });
    await work.pack('a.zip', { threshold: 100 });
    await work.convert('a.zip');
    work.remove('a.zip');
    expect((await work.list('a.cri')).stream).toBe('cru');
  });

  it('changes nothing unasked, under -v, or for too small a gain', async () => {
    const work = changingWorkspace(TREE);
    await work.pack('a.zip', PLAIN);
    const before = work.read('a.zip');
    await expect(work.convert('a.zip', { overwrite: undefined })).rejects.toMatchObject({ code: 'EXISTS' });
    expect(outcomes(await work.convert('a.zip', { dryRun: true, overwrite: undefined }))).toEqual(['would-convert']);
    expect(outcomes(await work.convert('a.zip', { threshold: 90 }))).toEqual(['not-smaller']);
    const stop = new AbortController();
    const onProgress = ({ stage }) => stage === 'verify' && stop.abort();
    await expect(work.convert('a.zip', { signal: stop.signal, onProgress })).rejects.toMatchObject({ code: 'ABORTED' });
    expect([work.read('a.zip'), work.names()]).toEqual([before, ['a.zip', 'tree']]);
  });

  it('keeps the original of another format unless it is moved, and never gives two archives one name', async () => {
    const work = changingWorkspace({ a: TEXT, b: TEXT });
    for (const name of ['a.zip', 'a.lzh', 'b.zip']) await work.pack(name, { ...PLAIN, engine: 'builtin' });
    await work.convert('b.zip', { archiver: 'cru' });
    expect(outcomes(await work.convert('a.*', { archiver: 'cru', move: true }))).toEqual(['converted', 'skipped']);
    expect(work.names()).toEqual(['a.cru', 'a.zip', 'b.cru', 'b.zip', 'tree']);
    expect((await work.unpack('a.cru')).tree).toEqual(work.onDisk());
  });

  it('names what the plain form would lose', async () => {
    const work = changingWorkspace({ a: TEXT, b: { hardlink: 'a' } });
    await work.pack('a.zip');
    const { conversions } = await work.convert('a.zip', { plain: true });
    expect(conversions[0].reason).toBe('a plain zip archive would lose the hard link "tree/b"');
    await work.convert('a.zip', { plain: true, archiver: 'gzip' });
    expect((await work.unpack('a.tar.gz')).tree).toEqual(work.onDisk());
  });

  const pair = { a: TEXT, b: TEXT };
  const flipped = Buffer.from(zipSync(pair)).fill(7, 500, 504);
  const twice = Buffer.from(
    Buffer.from(zipSync({ one1: TEXT, one2: TEXT }))
      .toString('latin1')
      .replaceAll('one2', 'one1'),
    'latin1',
  );
  it.each([
    ['a.docx', zipSync(pair), /document/],
    ['a.zip', zipSync({ '[Content_Types].xml': TEXT, ...pair }), /document/],
    ['a.zip', zipSync({ 'META-INF/MANIFEST.MF': TEXT, ...pair }), /document/],
    ['a.zip', zipSync({ '../up': TEXT, ...pair }), /leads outside/],
    ['a.zip', zipSync({ 'a/b': TEXT, ...pair }), /clash/],
    ['a.zip', zipSync({ c: [TEXT, { comment: 'mine' }], ...pair }), /comment of its own/],
    ['a.zip', twice, /more than once/],
    ['a.zip', flipped, /damaged/],
    ['a.zip', noise(3000), /not an archive/],
    ['a.exe', Buffer.concat([Buffer.from('MZ stub'), zipSync(pair)]), /program/],
    ['a.gz', gzipSync(TEXT), /one compressed file/],
  ])('skips %s with the reason (%#)', async (name, bytes, reason) => {
    const work = changingWorkspace({ a: '' });
    work.write(name, bytes);
    const { conversions, warnings } = await work.convert(name);
    expect(conversions).toMatchObject([{ outcome: 'skipped', reason: expect.stringMatching(reason) }]);
    expect(warnings).toHaveLength(1);
    expect([work.read(name), work.names()]).toEqual([Buffer.from(bytes), [name, 'tree']]);
  });

  it.skipIf(lacksDebian('zip', 'tar'))('skips an encrypted ZIP, and keeps a tarball one', async () => {
    const work = changingWorkspace({ ...TREE, far: noise(50_000), 'sub/z': noise(50_000), x: noise(50_000, 2) });
    const run = (program, ...args) => execFileSync(program, args, { cwd: work.cwd });
    run('zip', '-qr', '-P', 'word', 'a.zip', 'tree/sub');
    run('tar', 'czf', 'a.tgz', 'tree');
    const { conversions } = await work.convert(['a.zip', 'a.tgz'], { archiver: 'cru' });
    expect(conversions).toMatchObject([{ reason: expect.stringMatching(/encrypted/) }, { outcome: 'converted' }]);
    expect((await work.unpack('a.cru')).tree).toEqual(work.onDisk());
    expect((await work.convert('a.tgz')).conversions[0].result).toMatchObject({ archive: 'a.tgz', stream: 'tar' });
  });
});

it('findArchives takes a name as typed, and brackets as letters', async () => {
  const work = changingWorkspace({ 'a[1].zip': '', 'a1.zip': '', 'a*.zip': '', 'sub/B.ZIP': '' });
  fs.symlinkSync('.', join(work.root, 'loop'));
  expect(await findArchives(['a*.zip', 'a[1].*'], work.root)).toEqual(['a*.zip', 'a[1].zip']);
  expect(await findArchives(['a1.zip', '**/*.zip'], work.root)).toEqual(['a1.zip', 'a*.zip', 'a[1].zip', 'sub/B.ZIP']);
});
