import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { secondsToNs } from '../../../src/base/entry.ts';
import { bufferInput } from '../../../src/base/input.ts';
import { collect } from '../../../src/base/member.ts';
import { nameFromBytes } from '../../../src/base/names.ts';
import { isMarkedTar, isTar } from '../../../src/formats/tar/detect.ts';
import { tarMisfit } from '../../../src/formats/tar/fit.ts';
import { readTar } from '../../../src/formats/tar/read.ts';
import { writeTar } from '../../../src/formats/tar/write.ts';
import { noise } from '../../support/data.ts';
import { SOME_TIME } from '../../support/members.ts';
import { describeTree } from '../../support/tree.ts';
import { extract, lacksTars, membersIn, output, tarOf } from './support.ts';

const DEEP = `${`${'d'.repeat(50)}/`.repeat(20)}${'n'.repeat(99)}é${'n'.repeat(154)}`;
const SPLIT = `${'p'.repeat(155)}/${'n'.repeat(100)}`;

describe('writeTar', () => {
  it('adds no pax header where ustar will do, fractions of a second included', async () => {
    const tar = await tarOf([{ path: SPLIT, mtimeNs: SOME_TIME + 5n, uid: 2 ** 21 - 1 }, { path: '한글' }]);
    expect(tar.length).toBe(4 * 512);
  });

  it.each(['pax', 'gnu'])('round-trips any names and numbers as %s', async (format) => {
    const name = fc
      .uint8Array({ min: 1, minLength: 1, maxLength: 1100, size: 'max' })
      .map((bytes) => `${nameFromBytes(Buffer.from(bytes))}x`);
    const common = {
      path: name,
      uid: fc.nat(2 ** 31 - 1),
      mode: fc.nat(0o7777),
      mtimeNs: fc.integer({ min: -(2 ** 34), max: 2 ** 35 }).map(secondsToNs),
    };
    const literal = fc.oneof(
      fc.record({ ...common, data: fc.nat(1100).map((length) => noise(length)) }),
      fc.record({ ...common, type: fc.constantFrom('symlink', 'hardlink'), target: name }),
      fc.record({ ...common, type: fc.constantFrom('folder', 'fifo') }),
      fc.record({
        ...common,
        type: fc.constant('char-device'),
        device: fc.record({ major: fc.nat(), minor: fc.nat() }),
      }),
    );
    await fc.assert(
      fc.asyncProperty(fc.array(literal, { maxLength: 4 }), async (literals) => {
        expect(await membersIn(await tarOf(literals, { format }))).toMatchObject(literals);
      }),
      { seed: 1, numRuns: 60 },
    );
  });

  it('refuses content of another size than was declared', async () => {
    await expect(tarOf([{ path: 'a', data: 'abc', size: 4 }])).rejects.toMatchObject({ code: 'SOURCE_CHANGED' });
  });

  it('marks only when asked, also where a pax header comes first', async () => {
    const [marked, plain] = [await tarOf([{ path: DEEP }], { marked: true }), await tarOf([{ path: DEEP }])];
    expect([isTar(marked), isMarkedTar(marked), isTar(plain), isMarkedTar(plain)]).toEqual([true, true, true, false]);
  });

  describe.skipIf(lacksTars).each(['tar', 'bsdtar'])('is read by %s', (program) => {
    it.each(['pax', 'gnu'])('with long and odd names as %s', async (format) => {
      const names = [DEEP, SPLIT, 'a\udcfe', `${'b'.repeat(120)}\udcff`, 'new\nline', 'c'.repeat(100)];
      const files = names.map((path, n) => ({ path, data: `file ${n}` }));
      const link = { path: 'link', type: 'symlink', target: DEEP };
      const tree = describeTree(extract(program, await tarOf([...files, link], { format, marked: true })));
      expect(names.map((name) => tree[name]?.data)).toEqual(files.map(({ data }) => data));
      expect(tree.link.symlink).toBe(DEEP);
    });

    it.each(['pax', 'gnu'])('with large ids and early times as %s', async (format) => {
      const tar = await tarOf([{ path: 'a', uid: 3_000_000_000, mtimeNs: secondsToNs(-86_400 * 365) }], { format });
      expect(String(output(program, ['-tvf', '-'], { input: tar }))).toMatch(/3000000000.*1969/);
    });
  });

  it.each(['pax', 'gnu'])('declares a size of 8 GiB as %s', async (format) => {
    async function* members() {
      yield { entry: { path: 'big', type: 'file', size: 2 ** 33 }, content: () => [Buffer.alloc(2 ** 20)] };
    }
    const { value: start } = await writeTar(members(), { format }).next();
    const { value: member } = await readTar(bufferInput(start), {}).members().next();
    expect(member.entry.size).toBe(2 ** 33);
    await expect(collect(member.content())).rejects.toMatchObject({ code: 'TRUNCATED' });
  });
});

describe('tarMisfit', () => {
  it.each([
    [{ path: DEEP }, /path/, undefined],
    [{ path: 'f'.repeat(100), type: 'folder' }, /path/, undefined],
    [{ type: 'symlink', target: 't'.repeat(101) }, /link target/, undefined],
    [{ size: 2 ** 33 }, /8 GiB/, undefined],
    [{ mtimeNs: -1n }, /1970/, undefined],
    [{ gid: 2 ** 21 }, /group id/, undefined],
    [{ owner: 'o'.repeat(32) }, /owner/, expect.stringMatching(/owner/)],
  ])('names what ustar and gnu cannot hold (%#)', (fields, ustar, gnu) => {
    const entry = { path: 'a', type: 'file', size: 0, ...fields };
    expect(['ustar', 'gnu', 'pax'].map((format) => tarMisfit(entry, format))).toEqual([
      expect.stringMatching(ustar),
      gnu,
      undefined,
    ]);
  });

  it('stops the writer', async () => {
    await expect(tarOf([{ path: DEEP }], { format: 'ustar' })).rejects.toMatchObject({ code: 'DOES_NOT_FIT' });
  });
});
