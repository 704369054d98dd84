import { expect, it } from 'vitest';
import { lha } from '../../../adapters/lha/index.ts';
import { ByteWriter } from '../../../src/base/bytes.ts';
import { crc16 } from '../../../src/codecs/lzh/crc16.ts';
import { readArchive, writeArchive } from '../../support/members.ts';
import { lacksDebian } from '../../support/needs.ts';
import { expectAccepted, extractWith, fixture, itReadsRealArchives } from '../lzh-family/checks.ts';
import { describeAdapter } from '../suite.ts';

const engine = await lha.builtin();

/** A stored member with a level 1 header; `name` and the extensions are bytes written as Latin-1. */
function level1({ name = '', method = '-lh0-', host = 'M', data = '', extensions = [] }) {
  const bytes = (text) => Buffer.from(text, 'latin1');
  const chain = new ByteWriter();
  for (const extension of extensions) chain.u16(extension.length + 2).bytes(bytes(extension));
  const rest = chain.u16(0).bytes(bytes(data)).finish();
  const out = new ByteWriter().u16(0).bytes(bytes(method));
  out.u32(rest.length - 2).u32(data.length);
  out.u32(0x50210000).u8(0x20).u8(1).counted(bytes(name));
  out.u16(crc16(bytes(data))).bytes(bytes(host));
  const size = out.length;
  const member = out.bytes(rest).finish();
  member[0] = size;
  member[1] = member.subarray(2, size + 2).reduce((sum, byte) => sum + byte);
  return member;
}

describeAdapter(lha);
itReadsRealArchives(lha);

for (const [program, ...args] of [
  ['lhasa', 'xqf', 'A'],
  ['jlha', 'xqf', 'A'],
  ['7zz', 'x', 'A'],
  ['bsdtar', 'xf', 'A'],
  ['unar', '-D', 'A'],
]) {
  it.skipIf(lacksDebian(program))(`writes what ${program} extracts`, () => expectAccepted(lha, program, args));
}

it.skipIf(lacksDebian('bsdtar'))('writes links, modes and times that bsdtar restores', async () => {
  const members = [
    { path: 'd', type: 'folder', mode: 0o750 },
    { path: 'd/run', data: 'x', mode: 0o755 },
    { path: 'link', type: 'symlink', target: 'd/run' },
  ];
  expect(await extractWith(lha, members, 'bsdtar', ['xpf', 'A'])).toMatchObject({
    d: { mode: '40750' },
    'd/run': { mode: '100755', mtime: 1_600_000_000 },
    link: { symlink: 'd/run' },
  });
});

it('reads a link that LHa for UNIX stored', async () => {
  const members = await readArchive(engine, fixture(lha, 'lh5-level2-symlink.lzh'));
  expect(members).toContainEqual(expect.objectContaining({ type: 'symlink', target: expect.stringContaining('.txt') }));
});

it('keeps headers of every size, owners, and odd link targets', async () => {
  const members = [
    ...Array.from({ length: 260 }, (_, n) => ({ path: 'n'.repeat(n + 1), uid: 1000, gid: 50 })),
    ...['/', '../a//b/', 'a|b'].map((target) => ({ path: 'd/link', type: 'symlink', target })),
  ];
  const bytes = await writeArchive(engine, members);
  expect(await readArchive(engine, bytes)).toMatchObject(members);
  for (let at = 0; at < bytes.length - 1; at += bytes.readUInt16LE(at)) expect(bytes[at]).not.toBe(0);
  expect(lha.keeps.name({ path: 'a|b', type: 'symlink', target: 'c' })).toBe(false);
});

it('writes and reads an archive without members', async () => {
  const bytes = await writeArchive(engine, []);
  expect(lha.recognizes(bytes)).toBe(true);
  expect(await readArchive(engine, bytes)).toEqual([]);
});

it("reads an Amiga's Latin-1 names, comments and nameless folders", async () => {
  const members = [
    level1({ host: 'A', extensions: ['\x02leer\xff'] }),
    level1({ host: 'A', name: 'Gr\xfc\xdfe\0a note', data: 'hi' }),
  ];
  expect(await readArchive(engine, Buffer.concat(members))).toMatchObject([
    { path: 'leer', type: 'folder' },
    { path: 'Grüße', type: 'file', data: Buffer.from('hi') },
  ]);
});

it('does not take half of a Shift-JIS character for a separator', async () => {
  const [{ path }] = await readArchive(engine, level1({ name: 'A\\\x95\\.TXT' }), { encoding: 'shift_jis' });
  expect(path).toBe('A/表.TXT');
});

it('names a member with an unsupported method, and reads the rest', async () => {
  const members = [level1({ name: 'OLD', method: '-lzs-', data: 'xx' }), level1({ name: 'NEW', data: 'ok' })];
  expect(await readArchive(engine, Buffer.concat(members))).toMatchObject([
    { error: { code: 'UNSUPPORTED', path: 'OLD' } },
    { data: Buffer.from('ok') },
  ]);
});

it('does not take a header whose first byte is lost for the end', async () => {
  const bytes = await writeArchive(engine, [{ path: 'a' }, { path: 'b' }]);
  bytes[bytes[0]] = 0;
  await expect(readArchive(engine, bytes)).rejects.toMatchObject({ code: 'DAMAGED' });
});
