import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import { afterEach, describe, expect, it, vi } from 'vitest';
import { changingWorkspace, filesIn } from '../support/changing.ts';
import { noise } from '../support/data.ts';
import { FIXTURES } from '../support/needs.ts';

const TREE = Object.fromEntries([1, 2, 3, 4, 5, 6].map((n) => [`f${n}`, noise(3000, n)]));
const SPLIT = { volumeSize: 4000, blockSize: 4096, engine: 'builtin' };
const messages = ({ errors }) => errors.map(({ message }) => message).join('\n');

function replace(name, implementation) {
  const real = fs[name];
  vi.spyOn(fs, name).mockImplementation((...args) => implementation(real, ...args));
  syncBuiltinESMExports();
}

function restore() {
  vi.restoreAllMocks();
  syncBuiltinESMExports();
}

afterEach(restore);

async function split(archive, options) {
  const work = changingWorkspace(TREE);
  return Object.assign(work, await work.pack(archive, { ...SPLIT, ...options }));
}

describe('volumes', () => {
  it.each(['a.cru', 'a.zip', 'a.arj', 'a.tar.gz'])(
    'of %s are plain cuts, opened by any of their names',
    async (archive) => {
      const work = await split(archive);
      expect(work.volumes).toEqual([1, 2, 3, 4, 5].map((n) => `${archive}.00${n}`));
      for (const name of [archive, 'a', 'a.cri', `${archive}.001`, `${archive}.003`]) {
        expect(await work.unpack(name)).toMatchObject({ tree: work.onDisk(), errors: [] });
      }
      work.write('joined', Buffer.concat(work.volumes.map(work.read)));
      expect((await work.unpack('joined')).tree).toEqual(work.onDisk());
    },
  );

  it('are put in order by the index of the first release', async () => {
    const work = changingWorkspace(TREE);
    fs.cpSync(join(FIXTURES, 'volumes'), work.cwd, { recursive: true });
    work.rename('set.tar.gz.002', 'set.tar.gz.009');
    const result = await work.unpack('set');
    expect(messages(result)).toBe('volume "set.tar.gz.009" is out of place: it should be "set.tar.gz.002"');
    expect(result.tree['numbers.txt'].data).toMatch(/^1\n.*\n150\n$/s);
  });

  it('leave BACKUP.001 an ordinary name', async () => {
    const work = changingWorkspace(TREE);
    for (const name of ['BACKUP.001', 'BACKUP.002']) await work.pack(name);
    for (const name of ['BACKUP.001', 'BACKUP.002']) expect((await work.unpack(name)).warnings).toEqual([]);
    expect((await work.pack('BACKUP.001', SPLIT)).volumes[0]).toBe('BACKUP.001.zip.001');
    await expect(work.pack('a.zip.001')).rejects.toMatchObject({ code: 'BAD_OPTION' });
  });

  it('are opened a few at a time', async () => {
    const work = await split('a.cru', { volumeSize: 200 });
    const open = new Set();
    let most = 0;
    replace('openSync', (real, ...args) => {
      const descriptor = real(...args);
      most = Math.max(most, open.add(descriptor).size);
      return descriptor;
    });
    expect((await work.unpack('a.cru', { test: true })).files).toBe(6);
    expect(most).toBeGreaterThan(1);
    expect(most).toBeLessThan(12);
  });

  describe.each([true, false])('with index %s', (index) => {
    it.each([1, 3])('name the missing volume %d, and give the rest', async (number) => {
      const work = await split('a.cru', { index });
      work.remove(`a.cru.00${number}`);
      const result = await work.unpack('a.cru');
      expect(messages(result)).toContain(`"a.cru.00${number}" is missing`);
      expect(Object.keys(result.tree)).toContain('f6');
      expect(work.onDisk()).toMatchObject(result.tree);
    });

    it.each(['a.cru', 'a.zip', 'a.tar'])('name a last volume of %s that is missing', async (archive) => {
      const work = await split(archive, { index });
      for (const name of work.volumes.slice(4)) work.remove(name);
      expect(messages(await work.unpack(archive))).toMatch(/\.005".* missing/);
    });

    it.each(['a.cru', 'a.tar'])('name a volume of %s that is short, and give no wrong bytes', async (archive) => {
      const work = await split(archive, { index });
      work.write(`${archive}.003`, work.read(`${archive}.003`).subarray(0, 3900));
      const result = await work.unpack(archive);
      expect(messages(result)).toContain(`"${archive}.003" has the wrong size`);
      expect(Object.keys(result.tree).length).toBeGreaterThan(0);
      expect(work.onDisk()).toMatchObject(result.tree);
    });

    it('notice two that are swapped', async () => {
      const work = await split('a.cru', { index });
      const [second, third] = ['a.cru.002', 'a.cru.003'].map(work.read);
      work.write('a.cru.002', third);
      work.write('a.cru.003', second);
      const result = await work.unpack('a.cru');
      expect(messages(result)).toContain(
        index ? '"a.cru.002" is out of place: it should be "a.cru.003"' : 'out of order',
      );
      if (index) expect(result.tree).toEqual(work.onDisk());
    });
  });

  it('replace an older set or archive only with consent, and leave none of it', async () => {
    const work = await split('a.cru');
    await expect(work.pack('a.cru')).rejects.toThrow('"a.cru.001" already exists');
    await work.pack('a.cru', { overwrite: true, volumeSize: 15_000, index: false });
    expect(work.names()).toEqual(['a.cri', 'a.cru.001', 'a.cru.002', 'tree']);
    expect((await work.unpack('a.cru', { test: true })).warnings).toEqual([]);
    await work.pack('a.cru', { overwrite: true });
    expect(work.names().slice(0, 2)).toEqual(['a.cri', 'a.cru']);
    await expect(work.pack('a.cru', SPLIT)).rejects.toMatchObject({ code: 'EXISTS' });
    await work.pack('a.cru', { overwrite: true, volumeSize: 1e6 });
    expect(work.names().filter((name) => name.startsWith('a.'))).toEqual(['a.cri', 'a.cru.001']);
  });

  it('are a whole set somewhere at each step of the commit, and the old one again if a step fails', async () => {
    const work = await split('a.cru', { index: false });
    const setIn = (folder) => {
      const names = fs.readdirSync(join(work.cwd, folder)).filter((name) => /\.00\d$/.test(name));
      return Buffer.concat(names.sort().map((name) => work.read(join(folder, name))));
    };
    const older = setIn('.');
    for (const failing of [1, 3, 6, 8, 10]) {
      let steps = 0;
      for (const name of ['renameSync', 'unlinkSync']) {
        replace(name, (real, ...args) => {
          const shelter = work.names().find((entry) => entry.startsWith('a.cru.old-'));
          if (steps < failing) expect(setIn(work.names().includes('a.cru.001') ? '.' : shelter)).toEqual(older);
          if (++steps === failing) throw Object.assign(new Error(), { code: 'EIO' });
          return real(...args);
        });
      }
      await expect(work.pack('a.cru', { ...SPLIT, overwrite: true })).rejects.toMatchObject({ code: 'IO' });
      restore();
      expect([setIn('.').equals(older), work.names()]).toEqual([true, [...work.volumes, 'tree']]);
    }
  });

  it('keep their size through an update', async () => {
    const work = await split('a.zip', { compare: false });
    work.put('more', noise(5000, 9));
    expect((await work.update('a.zip.001')).volumes).toHaveLength(7);
    expect((await work.delete('a', ['f?'])).volumes).toEqual(['a.zip.001', 'a.zip.002']);
    expect(Object.keys(filesIn((await work.unpack('a')).tree))).toEqual(['more']);
  });
});

describe('the second copy', () => {
  it('has the volumes and an index, is asked about, and is never stored', async () => {
    const work = changingWorkspace(TREE);
    const options = { ...SPLIT, copyTo: 'tree/safe' };
    const { volumes, copy } = await work.pack('a.cru', options);
    expect(copy).toBe('tree/safe/a.cru');
    for (const name of [...volumes, 'a.cri']) expect(work.read(`tree/safe/${name}`)).toEqual(work.read(name));
    const overwrite = vi.fn(async () => true);
    expect((await work.pack('a.cru', { ...options, overwrite })).files).toBe(6);
    expect(overwrite.mock.calls).toEqual([['tree/safe/a.cru.001'], ['a.cru.001']]);
    await expect(work.pack('b.cru', { copyTo: '.' })).rejects.toMatchObject({ code: 'BAD_OPTION' });
  });

  it('must read back before -m deletes anything', async () => {
    const work = changingWorkspace(TREE);
    replace('openSync', (real, path, flags, ...rest) => {
      if (/safe.*a\.cru$/.test(path) && flags === fs.constants.O_RDONLY) fs.writeFileSync(path, 'x', { flag: 'r+' });
      return real(path, flags, ...rest);
    });
    await expect(work.pack('a.cru', { copyTo: 'safe', move: true })).rejects.toMatchObject({ code: 'VERIFY_FAILED' });
    expect([Object.keys(work.onDisk()), fs.readdirSync(join(work.cwd, 'safe'))]).toEqual([Object.keys(TREE), []]);
  });
});
