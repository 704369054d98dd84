import { execFileSync } from 'node:child_process';
import { renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { FieldsWriter } from '../../src/formats/cru/fields.ts';
import { FRAME } from '../../src/formats/cru/frame.ts';
import { asItIs, FrameWriter, metaBytes } from '../../src/formats/cru/write-frames.ts';
import { listArchive } from '../../src/unpack/list.ts';
import { noise, prose } from '../support/data.ts';
import { lacksDebian } from '../support/needs.ts';
import { workspace } from '../support/packing.ts';
import { describeTree } from '../support/tree.ts';

const TREE = { a: prose(5000), 'sub/b': prose(5001) };
const paths = async (work, archive) => (await listArchive({ archive, cwd: work.cwd })).entries.map(({ path }) => path);

describe('opening', () => {
  it.each(['a.zip', 'a.cru', 'a.arj', 'a.tar.br', 'a.gz', 'a.tar'])(
    'finds %s by its content, and reads it from a pipe',
    async (archive) => {
      const work = workspace(TREE);
      await work.pack(archive, { engine: 'builtin', compare: false });
      renameSync(join(work.cwd, archive), join(work.cwd, 'renamed.bin'));
      expect((await work.unpack('renamed.bin')).tree).toEqual(describeTree(work.root));
      expect((await work.unpack('-', { stdin: [work.read('renamed.bin')] })).tree).toEqual(describeTree(work.root));
    },
  );

  it('says what is wrong with a missing, an empty and a foreign file', async () => {
    const work = workspace(TREE);
    work.write('empty.zip', '');
    work.write('foreign.zip', noise(500));
    work.write('foreign', prose(500));
    await expect(work.unpack('missing')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    for (const name of ['empty', 'foreign.zip', 'foreign'])
      await expect(work.unpack(name)).rejects.toMatchObject({ code: 'NOT_AN_ARCHIVE' });
  });

  it('refuses a required feature that it does not know, and passes over an optional one', async () => {
    const work = workspace(TREE);
    const streamWith = (feature) => {
      const fields = new FieldsWriter();
      fields.field(1).bytes(Buffer.alloc(16));
      for (const number of [2, 3, feature]) fields.field(number).u8(0);
      const meta = asItIs([metaBytes(fields.finish().length, { codec: 0, bytes: fields.finish() })]);
      const frames = new FrameWriter(Buffer.alloc(16), false);
      return Buffer.concat([
        frames.preamble(),
        ...frames.frame(FRAME.head, 0, meta),
        ...frames.frame(200, 1, meta),
        ...frames.frame(FRAME.end, 2, meta),
      ]);
    };
    await expect(work.unpack('-', { stdin: [streamWith(40)] })).rejects.toMatchObject({ code: 'NEWER_FORMAT' });
    expect((await work.unpack('-', { stdin: [streamWith(100)] })).warnings).toEqual([]);
    await expect(work.unpack('-', { stdin: [Buffer.from('CRUSH v3.0\n\x1a\0\0...')] })).rejects.toMatchObject({
      code: 'NEWER_FORMAT',
    });
  });

  it('opens a stream that another program has zipped or gzipped', async () => {
    const work = workspace(TREE);
    await work.pack('a.zip', { compare: false });
    const stream = unzipSync(work.read('a.zip'))['a.cru'];
    work.write('b.zip', zipSync({ 'a.cru': stream }));
    work.write('c.gz', gzipSync(stream));
    for (const name of ['b', 'c']) expect((await work.unpack(name)).tree).toEqual(describeTree(work.root));
  });

  it('leaves a tarball that is merely stored in a ZIP as it is', async () => {
    const work = workspace(TREE);
    await work.pack('a.tar');
    work.write('a.zip', zipSync({ 'a.tar': work.read('a.tar') }));
    expect(await paths(work, 'a.zip')).toEqual(['a.tar']);
  });

  it.skipIf(lacksDebian('zip'))('also gives what was added to a solid ZIP later', async () => {
    const work = workspace(TREE);
    await work.pack('a.zip', { compare: false, withUndo: true });
    work.write('note', 'read me');
    execFileSync('zip', ['-q', 'a.zip', 'note'], { cwd: work.cwd });
    expect(await paths(work, 'a.zip')).toEqual(['note', 'tree', 'tree/a', 'tree/sub', 'tree/sub/b']);
    expect((await work.unpack('a.zip')).warnings).toEqual([]);
  });
});

describe('the index', () => {
  it('lists by itself, and leads to its archive', async () => {
    const work = workspace(TREE);
    await work.pack('a.zip');
    expect((await work.unpack('a.cri')).tree).toEqual(describeTree(work.root));
    const listed = await paths(work, 'a.zip');
    rmSync(join(work.cwd, 'a.zip'));
    expect(await paths(work, 'a')).toEqual(listed);
    await expect(work.unpack('a')).rejects.toThrow(/index/);
  });

  it('is ignored when it is stale or damaged', async () => {
    const work = workspace(TREE);
    await work.pack('a.zip');
    const index = work.read('a.cri');
    work.write('a.cri', Buffer.from(index).fill(7, index.length - 70, index.length - 60));
    expect(await paths(work, 'a')).toHaveLength(4);
    work.write('a.cri', index);
    work.write('tree/new', 'x');
    await work.pack('a.zip', { overwrite: true, index: false });
    expect(await paths(work, 'a')).toContain('tree/new');
  });

  it('of another archive is not overwritten', async () => {
    const work = workspace(TREE);
    await work.pack('a.zip');
    const first = work.read('a.cri');
    expect((await work.pack('a.cru')).index).toBe('a.cru.cri');
    expect(work.read('a.cri')).toEqual(first);
  });
});
