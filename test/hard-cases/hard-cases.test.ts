// The rows of the table in docs/reliability.md that need a whole run.
import fs from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { warningStatus } from '../../src/cli/exit-status.ts';
import { uncrush } from '../support/commands.ts';
import { noise, prose } from '../support/data.ts';
import { workspace } from '../support/packing.ts';
import { describeTree, makeTree } from '../support/tree.ts';
import { asOrdinaryUser } from '../support/user.ts';

const PLAIN = { threshold: 100, engine: 'builtin' };
const FORMS = [
  ['a.zip', { compare: false }],
  ['a.zip', PLAIN],
  ['a.cru', {}],
  ['a.tar.gz', { compare: false }],
];

async function expectRoundTrip(work, archive, options) {
  const packed = await work.pack(archive, { overwrite: true, ...options });
  const back = await work.unpack(archive);
  expect([...packed.warnings, ...back.warnings]).toEqual([]);
  expect(back.tree).toEqual(describeTree(work.root));
  return packed;
}

const NAMES = ['a\udcfe', 'a\udcff', 'new\nline', 'back\\slash', '한국어', 'caf\u00e9', 'cafe\u0301'];
const named = (names) => Object.fromEntries(names.map((name, at) => [name, `file ${at}`]));

describe.skipIf(process.platform !== 'linux').each(FORMS)('through %s with %j', (archive, options) => {
  it('odd names come back byte for byte', () => expectRoundTrip(workspace(named(NAMES)), archive, options));

  it('a name of 255 bytes comes back from under 20 long folders', () => {
    const path = `${`${'f'.repeat(50)}/`.repeat(20)}${'n'.repeat(99)}é${'n'.repeat(154)}`;
    return expectRoundTrip(workspace(named([path])), archive, options);
  });

  it('a file that is linked into 14 folders is one file again', () => {
    const links = Array.from({ length: 13 }, (_, n) => [`folder-${n}/file`, { hardlink: 'first/file' }]);
    return expectRoundTrip(workspace({ 'first/file': prose(2000), ...Object.fromEntries(links) }), archive, options);
  });

  it('modes and folder times come back for a user other than root', async () => {
    const work = workspace({
      'run.sh': { data: 'echo', mode: 0o755 },
      locked: { folder: true, mode: 0o555, mtime: 1e9 },
      'locked/file': prose(100),
    });
    await expectRoundTrip(work, archive, options);
    await asOrdinaryUser(work.cwd, () => expectRoundTrip(work, archive, options));
  });

  it('a file that cannot be read is named, and kept by -m', async () => {
    const work = workspace({ open: prose(900), secret: prose(800, 2) });
    await workspace({ a: 'a' }).pack(archive, { ...options, move: true });
    await expectRoundTrip(work, archive, options);
    fs.chmodSync(join(work.root, 'secret'), 0);
    const { warnings } = await asOrdinaryUser(work.cwd, () =>
      work.pack(archive, { ...options, overwrite: true, move: true }),
    );
    expect([warningStatus(warnings), warnings]).toMatchObject([1, [{ path: 'tree/secret' }]]);
    expect(fs.readdirSync(work.root)).toEqual(['secret']);
    expect((await work.unpack(archive)).tree).toEqual({
      open: expect.objectContaining({ data: prose(900).toString() }),
    });
  });

  it('a FIFO is stored unopened, and a socket is named', async () => {
    const work = workspace({ pipe: { fifo: true }, file: 'x' });
    const server = createServer();
    onTestFinished(() => server.close());
    await new Promise((resolve) => server.listen(join(work.root, 'socket'), resolve));
    expect((await work.pack(archive, options)).warnings).toMatchObject([{ code: 'file-ignored' }]);
    const { socket, ...rest } = describeTree(work.root);
    expect((await work.unpack(archive)).tree).toEqual(rest);
  });
});

it.skipIf(process.platform !== 'linux')('a JSON listing of odd names is valid, and tells them apart', async () => {
  const work = workspace(named(NAMES));
  await work.pack('a.zip');
  const { bytes } = uncrush(['-v', '--json', 'a.zip'], { cwd: work.cwd });
  const { entries } = JSON.parse(new TextDecoder('utf-8', { fatal: true }).decode(bytes));
  expect(entries.map(({ path }) => path).sort()).toEqual(['tree', ...NAMES.map((name) => `tree/${name}`)].sort());
});

describe.each(['zip', 'arj', 'lzh', 'zoo', 'ha', 'uc2', '7z', 'tar'])(
  'a plain .%s does not win by changing',
  (extension) => {
    it.each([
      ['a long or mixed-case name', ['MiXed.Txt', 'A much longer name.text']],
      ['a folder that looks like a drive', ['c:/x', 'x']],
      ['a file that looks like one on a drive', ['a:b', 'b']],
    ])('%s', async (_, names) => {
      const work = workspace(Object.fromEntries(names.map((name, at) => [name, noise(200, at)])));
      const archive = join(work.cwd, `a.${extension}`);
      await work.pack(archive, { ...PLAIN, cwd: work.root, choices: [], recursive: true });
      const destination = join(work.cwd, 'back');
      await work.unpack(archive, { destination });
      expect(describeTree(destination, { times: false })).toEqual(describeTree(work.root, { times: false }));
    });
  },
);

it('overwriting into a folder leaves its other files alone', async () => {
  const work = workspace({ a: 'new', 'sub/b': 'new' });
  await work.pack('a.zip');
  const others = { 'tree/mine': 'mine', 'tree/sub/deep/mine': 'mine' };
  const destination = makeTree(join(work.cwd, 'there'), { ...others, 'tree/a': 'old', 'tree/sub/b': 'old' });
  const before = describeTree(destination);
  await work.unpack('a.zip', { destination, overwrite: true });
  const after = describeTree(destination);
  for (const path of Object.keys(others)) expect(after[path]).toEqual(before[path]);
  expect([after['tree/a'].data, after['tree/sub/b'].data]).toEqual(['new', 'new']);
});
