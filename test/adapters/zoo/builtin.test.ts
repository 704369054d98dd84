import { expect, it } from 'vitest';
import { zoo } from '../../../adapters/zoo/index.ts';
import { headerCrc16 } from '../../../src/codecs/lzh/crc16.ts';
import { membersOf, memoryOutput, readArchive, writeArchive } from '../../support/members.ts';
import { lacksDebian, onPath } from '../../support/needs.ts';
import { testRun } from '../../support/run.ts';
import { expectAccepted, itReadsRealArchives } from '../lzh-family/checks.ts';
import { describeAdapter } from '../suite.ts';

const engine = await zoo.builtin();

/** An archive of files called `a` with these contents, whose entries `change` has rewritten. */
async function changed(contents, change) {
  const files = contents.map((data) => ({ path: 'a', data }));
  const bytes = await writeArchive(engine, files);
  for (let at = 42, index = 0; index < contents.length; index++) {
    const entry = bytes.subarray(at, at + 56 + bytes.readUInt16LE(at + 51));
    at = entry.readUInt32LE(6);
    change(entry, index);
    entry.writeUInt16LE(headerCrc16(entry, 54), 54);
  }
  return bytes;
}

describeAdapter(zoo);
itReadsRealArchives(zoo);

it.skipIf(lacksDebian('unar'))('writes what unar extracts', () => expectAccepted(zoo, 'unar', ['-D', 'A']));
it.skipIf(!onPath('zoo'))('writes what zoo extracts', () => expectAccepted(zoo, 'zoo', ['x//qOS', 'A']));

it('gives only the newest generation of a file', async () => {
  const bytes = await changed(['old', 'new', 'mid'], (entry, n) => entry.set([0x80, [1, 3, 2][n]], entry.length - 3));
  expect(await readArchive(engine, bytes)).toMatchObject([{ data: Buffer.from('new') }]);
});

it('names a member with an unknown method, and reads the rest', async () => {
  const bytes = await changed(['one', 'two'], (entry, index) => entry.writeUInt8(index === 0 ? 3 : 0, 5));
  const expected = [{ error: { code: 'UNSUPPORTED' } }, { data: Buffer.from('two') }];
  expect(await readArchive(engine, bytes)).toMatchObject(expected);
});

it('stops at a directory that runs in a circle', async () => {
  const bytes = await changed(['one'], (entry) => entry.writeUInt32LE(42, 6));
  await expect(readArchive(engine, bytes)).rejects.toThrow('circle');
});

it('refuses to grow past 2 GiB', async () => {
  const output = Object.assign(memoryOutput(), { position: 2 ** 31 - 150 });
  const written = engine.write(membersOf([{ path: 'a', data: 'x'.repeat(99) }]), output, testRun());
  await expect(written).rejects.toMatchObject({ code: 'DOES_NOT_FIT' });
});
