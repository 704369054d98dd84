import { expect, it } from 'vitest';
import { arj } from '../../../adapters/arj/index.ts';
import { crc32 } from '../../../src/base/crc32.ts';
import { bufferInput } from '../../../src/base/input.ts';
import { readArchive, writeArchive } from '../../support/members.ts';
import { lacksDebian } from '../../support/needs.ts';
import { testRun } from '../../support/run.ts';
import { expectAccepted, extractWith, fixture, itReadsRealArchives } from '../lzh-family/checks.ts';
import { describeAdapter } from '../suite.ts';

const engine = await arj.builtin();
const TWO = [
  { path: 'first', data: 'one' },
  { path: 'second', data: 'two' },
];

describeAdapter(arj);
itReadsRealArchives(arj);

for (const [program, ...args] of [
  ['arj', 'x', '-y', '-i', 'A'],
  ['7zz', 'x', 'A'],
  ['unar', '-D', 'A'],
]) {
  it.skipIf(lacksDebian(program))(`writes what ${program} extracts`, () => expectAccepted(arj, program, args));
}

it.skipIf(lacksDebian('arj'))('writes links, modes and times that arj restores', async () => {
  const long = 'd/a-name-that-needs-the-longer-length-field';
  const members = [
    { path: 'd', type: 'folder', mode: 0o750 },
    { path: long, data: 'x', mode: 0o755 },
    { path: 'hard', type: 'hardlink', target: long },
    { path: 'link', type: 'symlink', target: 'd' },
    { path: 'pipe', type: 'fifo', mode: 0o640 },
  ];
  expect(await extractWith(arj, members, 'arj', ['x', '-y', '-i', 'A'])).toMatchObject({
    d: { mode: '40750' },
    [long]: { mode: '100755', mtime: 1_600_000_000 },
    hard: { hardlink: long },
    link: { symlink: 'd' },
    pipe: { mode: '10640' },
  });
});

it('reads a link and a comment that arj stored', async () => {
  const bytes = fixture(arj, 'm1-unix-symlink-comment.arj');
  expect((await engine.open(bufferInput(bytes), testRun())).comment).toMatch(/\w/);
  const link = expect.objectContaining({ type: 'symlink', target: expect.stringContaining('.txt') });
  expect(await readArchive(engine, bytes)).toContainEqual(link);
});

it('reads a self-extractor', async () => {
  const bytes = Buffer.concat([Buffer.from('MZ\x60\xea\x20\0 not yet', 'latin1'), await writeArchive(engine, TWO)]);
  expect(arj.recognizes(bytes)).toBe(true);
  expect(await readArchive(engine, bytes)).toHaveLength(2);
});

it.each([
  ['is encrypted', 4, 0x11, 'ENCRYPTED'],
  ['goes on in another volume', 4, 0x14, 'UNSUPPORTED'],
  ['has an unknown method', 5, 9, 'UNSUPPORTED'],
])('names a member that %s, and reads the rest', async (_, offset, value, code) => {
  const bytes = await writeArchive(engine, TWO);
  const body = bytes.indexOf('first') - 30;
  const end = body + bytes.readUInt16LE(body - 2);
  bytes[body + offset] = value;
  bytes.writeUInt32LE(crc32(bytes.subarray(body, end)), end);
  const expected = [{ error: { code, path: 'first' } }, { data: Buffer.from('two') }];
  expect(await readArchive(engine, bytes)).toMatchObject(expected);
});
