import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { decodeLegacy } from '../../../src/base/code-pages.ts';
import { CrushError } from '../../../src/base/errors.ts';
import { bufferInput } from '../../../src/base/input.ts';
import { collect } from '../../../src/base/member.ts';
import { isCru1 } from '../../../src/formats/cru1/detect.ts';
import { cru1Misfits } from '../../../src/formats/cru1/fit.ts';
import { readCru1 } from '../../../src/formats/cru1/read.ts';
import { encodeCru1Index, writeCru1 } from '../../../src/formats/cru1/write.ts';
import { noise } from '../../support/data.ts';
import { membersOf, readMembers, SOME_TIME } from '../../support/members.ts';
import { FIXTURES, lacksShared, SHARED } from '../../support/needs.ts';

const REAL = join(SHARED, 'archives/crush');
const real = (name) => readFileSync(join(REAL, name));
const frozen = readFileSync(join(FIXTURES, 'cru1/SAMPLE.CRU'));

async function read(bytes) {
  const warnings = [];
  const options = { decodeName: (name) => decodeLegacy(name, undefined), warn: (warning) => warnings.push(warning) };
  const { members, ...archive } = await readCru1(bufferInput(bytes), options);
  return { ...archive, warnings, members: await readMembers(members()) };
}

async function write(literals, options = {}) {
  const entries = [];
  for await (const { entry } of membersOf(literals)) entries.push(entry);
  return collect(writeCru1(membersOf(literals), entries, { utc: false, ...options }));
}

describe.skipIf(lacksShared)('what CRUSH 1.8 wrote', () => {
  it('extracts to the expected hashes', async () => {
    const rows = String(real('EXPECTED.tsv'))
      .trim()
      .split('\n')
      .map((line) => line.split('\t'));
    const names = new Set(
      rows
        .filter(([name, inner]) => /\.CR[UI]$/.test(name) || /ZIP\t.*CRU$/.test(`${name}\t${inner}`))
        .map(([name]) => name),
    );
    expect(names.size).toBeGreaterThan(12);
    for (const name of names) {
      const bytes = name.endsWith('.ZIP') ? Buffer.from(Object.values(unzipSync(real(name)))[0]) : real(name);
      const { members, warnings, isIndex } = await read(bytes);
      const hash = (data) => (data ? createHash('sha256').update(data).digest('hex') : '-');
      expect([isCru1(bytes), isIndex, warnings]).toEqual([true, name.endsWith('.CRI'), []]);
      expect(members.map(({ path, size, dosAttributes, data }) => [path, size, dosAttributes, hash(data)])).toEqual(
        rows
          .filter((row) => row[0] === name)
          .map(([, , path, size, attributes, sha]) => [path.replaceAll('\\', '/'), +size, +attributes, sha]),
      );
    }
  });

  it('has its comment, time and read-only mode', async () => {
    expect((await read(real('COMMENT.CRI'))).comment).toBe('My Comment');
    const { members } = await read(real('ATTRS.CRU'));
    expect(members.map(({ mode }) => mode)).toEqual([undefined, 0o444, undefined]);
    expect(members[0].mtimeNs).toBe(BigInt(new Date(1994, 9, 30, 12, 34, 56).getTime()) * 1_000_000n);
  });

  it('has the checksums that we compute and write', async () => {
    for (const name of readdirSync(join(REAL, 'checksum-vectors'))) {
      const bytes = real(`checksum-vectors/${name}`);
      const { members, warnings, comment } = await read(bytes);
      const bare = members.map((entry, n) => ({ ...entry, path: `D${n}/${entry.path.replace(/.*[/:]/, '')}` }));
      expect(warnings).toEqual([]);
      expect(encodeCru1Index(bare, { comment, utc: false }).readUInt16LE(14)).toBe(bytes.readUInt16LE(14));
    }
  });
});

describe('the 1994 stream', () => {
  it('reads the frozen sample', async () => {
    expect(await read(frozen)).toMatchObject({
      comment: 'Grüße',
      warnings: [],
      members: [
        { path: 'A.TXT', data: Buffer.from('first\n') },
        { path: 'sub/café.c', data: Buffer.from('second\n'), mode: 0o444 },
      ],
    });
  });

  it('round-trips', async () => {
    const file = fc.tuple(fc.constantFrom('', 'A/', 'A/b.c/', 'Ü/'), fc.nat(3000));
    await fc.assert(
      fc.asyncProperty(fc.array(file), fc.constantFrom(undefined, 'two\r\nlines', '한글'), async (files, comment) => {
        const members = files.map(([folder, size], n) => ({
          path: `${folder}f${n}.x`,
          data: noise(size),
          mtimeNs: SOME_TIME,
        }));
        expect(await read(await write(members, { comment }))).toMatchObject({ members, comment, warnings: [] });
      }),
      { seed: 1, numRuns: 25 },
    );
  });

  it('warns of a wrong checksum', async () => {
    expect((await read(Buffer.from(frozen).fill(0, 14, 16))).warnings).toMatchObject([{ level: 'warning' }]);
  });

  it('ends cleanly on any flipped byte or cut', async () => {
    for (let at = 0; at < frozen.length; at++) {
      for (const bytes of [frozen.subarray(0, at), Buffer.from(frozen).fill(frozen[at] ^ 0xff, at, at + 1)]) {
        const outcome = await read(bytes).catch((error) => error);
        expect(outcome instanceof CrushError || outcome.members.length === 2).toBe(true);
      }
    }
  });

  it('refuses a misfit, and content of another size', async () => {
    await expect(write([{ path: 'much-too-long' }])).rejects.toMatchObject({ code: 'DOES_NOT_FIT' });
    await expect(write([{ path: 'a', size: 3 }])).rejects.toMatchObject({ code: 'SOURCE_CHANGED' });
  });
});

describe('cru1Misfits', () => {
  const misfits = (entries) => cru1Misfits(entries.map((entry) => ({ type: 'file', size: 0, ...entry })));
  const many = (count, path) => Array.from({ length: count }, (_, n) => ({ path: path(n) }));

  it.each([
    ...['ninechars', 'a.long', 'a.b.c', '.rc', 'a b', 'a.', 'longfolder/a'].map((path) => [[{ path }], /8\.3/]),
    [[{ path: 'lpt1.txt' }], /device/],
    [[{ path: '한' }], /code page/],
    [[{ path: `${'abcdefgh/'.repeat(8)}a` }], /longer/],
    [[{ path: 'Pippo.txt' }, { path: 'PIPPO.txt' }], /Pippo/],
    [[{ path: 'A/b' }, { path: 'a' }], /"A"/],
    [
      [
        { path: 'd', type: 'folder' },
        { path: 'd/e', type: 'folder' },
      ],
      /empty/,
    ],
    [[{ path: 'a' }, { path: 'b', type: 'hardlink' }], /link/],
    [
      [
        { path: 'a', size: 2 ** 31 },
        { path: 'b', size: 2 ** 31 },
      ],
      /4 GiB/,
    ],
    [many(256, (n) => `${n}/a`), /255/],
    [many(65_536, String), /65,535/],
  ])('names only the last of set %#', (entries, why) => {
    expect(misfits(entries)).toEqual([{ path: entries.at(-1).path, why: expect.stringMatching(why) }]);
  });
});
