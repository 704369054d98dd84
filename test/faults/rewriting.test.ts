import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { zipSync } from 'fflate';
import { expect, it, onTestFinished, vi } from 'vitest';
import { MiB } from '../../src/base/limits.ts';
import { changingWorkspace } from '../support/changing.ts';
import { noise, prose } from '../support/data.ts';

/** Reading a file of this size fails past its start. */
function failReads(size) {
  const { readSync } = fs;
  const spy = vi.spyOn(fs, 'readSync').mockImplementation((descriptor, into, offset, length, position) => {
    if (fs.fstatSync(descriptor).size === size && position > 0) {
      throw Object.assign(new Error('EIO'), { code: 'EIO', syscall: 'read' });
    }
    return readSync(descriptor, into, offset, length, position);
  });
  syncBuiltinESMExports();
  onTestFinished(() => {
    spy.mockRestore();
    syncBuiltinESMExports();
  });
}

it.each([
  ['a.cru', { blockSize: 4096 }, 9001],
  ['a.tar', {}, 4 * MiB + 1],
])('a large file that fails in the middle does not replace its older copy in %s', async (archive, options, size) => {
  const work = changingWorkspace({ large: prose(100), other: 'x' });
  await work.pack(archive);
  const older = work.read(archive);
  work.put('large', noise(size));
  failReads(size);
  await expect(work.update(archive, options)).rejects.toThrow(/could not be read/);
  expect(work.read(archive).equals(older)).toBe(true);
  const { warnings } = await work.pack(`new-${archive}`, options);
  expect(warnings).toMatchObject([
    { code: 'file-changed', message: expect.stringMatching(/zeros.*input\/output error/) },
  ]);
});

const ZIP = zipSync({ a: prose(3000), b: prose(3001), c: prose(3002) }, { mtime: 1e12 });

it.each([
  ['before', [noise(300), ZIP]],
  ['after', [ZIP, noise(300)]],
])('a ZIP with other data %s it is not converted', async (_, parts) => {
  const work = changingWorkspace({ a: '' });
  work.write('a.zip', Buffer.concat(parts));
  expect((await work.convert('a.zip')).conversions).toMatchObject([
    { outcome: 'skipped', reason: expect.stringMatching(/would be lost/) },
  ]);
  expect(work.read('a.zip')).toEqual(Buffer.concat(parts));
});

it('a tarball that is cut between members is not rewritten as if it were whole', async () => {
  const work = changingWorkspace({ a: noise(512), b: 'b' });
  await work.pack('a.tar', { threshold: 100, index: false });
  work.write('a.tar', work.read('a.tar').subarray(0, 1536));
  expect((await work.unpack('a.tar')).warnings).toMatchObject([{ level: 'notice', code: 'no-end-marker' }]);
  await expect(work.update('a.tar')).rejects.toThrow(/may be cut off/);
});
