import fs from 'node:fs';
import { join } from 'node:path';
import { crc32, gzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished } from 'vitest';
import { directoryEnd } from '../../adapters/zip/directory.ts';
import { ByteWriter } from '../../src/base/bytes.ts';
import { GiB, LIMITS, MiB } from '../../src/base/limits.ts';
import { collect } from '../../src/base/member.ts';
import { SIGNATURE, TAG, writeNumber } from '../../src/codecs/seven-zip/envelope.ts';
import { encodeHeader } from '../../src/formats/7z/header.ts';
import { DIRECTORY_FIELDS } from '../../src/formats/cru/block.ts';
import { writeTar } from '../../src/formats/tar/write.ts';
import { crush, uncrush } from '../support/commands.ts';
import { prose } from '../support/data.ts';
import { oneBlock } from '../support/frames.ts';
import { membersOf } from '../support/members.ts';
import { withHeapCap } from '../support/memory.ts';
import { attempt, workspace } from '../support/packing.ts';
import { scratch } from '../support/run.ts';
import { describeTree, makeTree } from '../support/tree.ts';

const LONG_NAME = 'n'.repeat(LIMITS.nameBytes + 1);
const namesField = (bytes) => ({ meta: new ByteWriter().varint(DIRECTORY_FIELDS.names).counted(bytes).finish() });
const tarOf = (path) => collect(writeTar(membersOf([{ path }]), { format: 'pax' }));

function sevenZipOf(header) {
  const pointer = new ByteWriter().u64(0).u64(header.length).u32(crc32(header)).finish();
  return new ByteWriter().bytes(SIGNATURE).u8(0).u8(4).u32(crc32(pointer)).bytes(pointer).bytes(header).finish();
}

/** All are empty, so each takes one bit. */
function sevenZipWithFiles(count) {
  const header = new ByteWriter().u8(TAG.header).u8(TAG.files);
  writeNumber(header, count);
  writeNumber(header.u8(TAG.emptyStream), Math.ceil(count / 8));
  return sevenZipOf(
    header
      .bytes(Buffer.alloc(Math.ceil(count / 8), 0xff))
      .u16(TAG.end)
      .finish(),
  );
}

async function tarWithHugeHeader() {
  const tar = await tarOf('n'.repeat(200));
  const header = tar.subarray(0, 512).fill(' ', 148, 156);
  header.write('17777777777', 124);
  header.write(
    `${header
      .reduce((a, b) => a + b)
      .toString(8)
      .padStart(6, '0')}\0`,
    148,
  );
  return tar;
}

describe('past a limit, uncrush refuses in little memory', () => {
  it.each([
    ['a.cru', 'size of a block', () => oneBlock({}, { declared: { payload: { length: GiB + 1 } } })],
    ['b.cru', 'size of a block', () => oneBlock({ sizes: [GiB, 1] })],
    ['a.cru', 'size of a directory', () => oneBlock({}, { declared: { metaSize: 257 * MiB } })],
    ['a.cru', 'length of a name', () => oneBlock({}, namesField(Buffer.from(`\0${LONG_NAME}\0`)))],
    ['a.cru', 'number of names', () => oneBlock({}, namesField(Buffer.alloc(2 * LIMITS.blockEntries + 2)))],
    ['a.cru', 'length of the comment', () => oneBlock({}, {}, { comment: 'c'.repeat(MiB + 1) })],
    ['a.tar', 'length of a name', () => tarOf(LONG_NAME)],
    ['a.tar', 'size of an extended tar header', tarWithHugeHeader],
    ['a.zip', 'number of entries', () => directoryEnd(LIMITS.entries + 1, 0, 0)],
    ['a.7z', 'number of files', () => sevenZipWithFiles(LIMITS.entries + 1)],
    ['a.7z', 'length of a name', () => sevenZipOf(encodeHeader([], [{ entry: { path: LONG_NAME, type: 'file' } }]))],
  ])('%s, for the %s', async (name, what, make) => {
    const cwd = makeTree(scratch(), { [name]: await make() });
    const outcome = withHeapCap(48, uncrush, ['--json', name, 'out/'], { cwd });
    expect(outcome.status, outcome.stderr.slice(0, 300)).toBe(2);
    expect(outcome.json.error).toMatchObject({ code: 'LIMIT', message: expect.stringContaining(what) });
    expect(outcome.peakMiB).toBeLessThan(160);
  });
});

/** Most formats need gigabytes to pass the real limits. */
function lower(limit, value) {
  const real = LIMITS[limit];
  LIMITS[limit] = value;
  onTestFinished(() => Object.assign(LIMITS, { [limit]: real }));
}

describe.each([
  ['entries', 2],
  ['nameBytes', 11],
])('the limit on %s holds', (limit, value) => {
  it.each([
    ['a.cru', {}],
    ['a.cru', { stream: 'cru1' }],
    ...['zip', 'arj', 'lzh', 'zoo', 'ha', 'uc2', '7z', 'tar'].map((extension) => [
      `a.${extension}`,
      { threshold: 100 },
    ]),
  ])('in %s with %j', async (archive, options) => {
    const file = { data: '', mode: 0o644 };
    const work = workspace({ A: file, B: file, 'LONGNAME.TXT': file });
    await work.pack(join(work.cwd, archive), {
      ...options,
      engine: 'builtin',
      index: false,
      cwd: work.root,
      choices: [],
    });
    lower(limit, value);
    const { errors } = await attempt(work, archive, work.read(archive));
    expect(errors.map(({ code }) => code.toUpperCase())).toContain('LIMIT');
  });
});

it('files within files are opened four deep, and the rest is stored as it is', async () => {
  let nested = prose(5000);
  for (let depth = 0; depth < 8; depth++) nested = gzipSync(Buffer.concat([nested, prose(5000, depth)]));
  const work = workspace({ nested });
  expect((await work.pack('a.cru')).stages.unwrappedFiles).toBeLessThanOrEqual(LIMITS.unwrapDepth);
  expect((await work.unpack('a.cru')).tree).toEqual(describeTree(work.root));
});

it('a compressed file inside another is not opened in turn', async () => {
  const work = workspace({ a: '' });
  work.write('twice.gz', gzipSync(gzipSync('text')));
  await work.unpack('twice.gz', { destination: '.' });
  expect(work.read('twice')).toEqual(gzipSync('text'));
});

it('response files may lie 32 deep, and no deeper', () => {
  const depth = LIMITS.responseFileDepth;
  const lists = Array.from({ length: depth + 1 }, (_, n) => [`list${n}`, n < depth ? `@list${n + 1}` : 'file']);
  const cwd = makeTree(scratch(), { file: 'x', ...Object.fromEntries(lists) });
  expect(crush(['-v', 'a', '@list1'], { cwd }).status).toBe(0);
  expect(withHeapCap(48, crush, ['a', '@list0'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/too deep/),
  });
});

describe('what a stream declares', () => {
  it('is compared with the free space before anything is written', async () => {
    const work = workspace({ a: '' });
    const entries = [{ entry: { path: 'a', type: 'file', size: 0 } }];
    work.write('a.cru', oneBlock({ entries }, {}, { diskBytes: 2 ** 52 }));
    await expect(work.unpack('a.cru', { destination: 'out' })).rejects.toMatchObject({ code: 'DISK_FULL' });
    expect(work.names()).not.toContain('out');
  });

  it('of a file is never exceeded', async () => {
    const work = workspace({ a: '' });
    const data = { spans: [{ kind: 'zeros', length: 2 ** 50 }], crc: 0 };
    work.write('a.cru', oneBlock({ entries: [{ entry: { path: 'a', type: 'file', size: 100 }, data }] }));
    let written = 0;
    const { errors } = await work.unpack('a.cru', { destination: 'out', onProgress: ({ done }) => (written = done) });
    expect(errors).toMatchObject([{ message: expect.stringContaining('longer than declared') }]);
    expect([written, fs.readdirSync(join(work.cwd, 'out'))]).toEqual([0, []]);
  });
});
