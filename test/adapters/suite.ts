import { describe, expect, it } from 'vitest';
import { CrushError } from '../../src/base/errors.ts';
import { bufferInput, pipeInput } from '../../src/base/input.ts';
import { collect, rechunk } from '../../src/base/member.ts';
import { noise, prose } from '../support/data.ts';
import { membersOf, memoryOutput, readArchive, readMembers, SOME_TIME, writeArchive } from '../support/members.ts';
import { scratch, testRun } from '../support/run.ts';

const SECOND = 1_000_000_000n;
const LONG = Buffer.concat([prose(150_000, 1), noise(40_000, 2), Buffer.alloc(70_000), prose(40_000, 3)]);
// Upper-case 8.3 names, which every archiver keeps.
const FILES = [
  { path: 'A.TXT', data: prose(5000, 4) },
  { path: 'EMPTY.DAT', data: Buffer.alloc(0) },
  { path: 'NOISE.BIN', data: noise(3000, 5) },
  { path: 'ONE.TXT', data: Buffer.from('x') },
  { path: 'SUB/DEEP/LONG.TXT', data: prose(90_000, 6) },
  { path: 'SUB/Z.TXT', data: prose(700, 7) },
];
const AWKWARD_NAMES = [
  'Mixed Case and spaces.tar.gz',
  '@list',
  '-r',
  'a*b',
  'ab',
  'a[1].txt',
  'a1.txt',
  'new\nline',
  'back\\slash',
  'bytes\udcfe',
  'bytes\udcff',
  '한국어.txt',
  'caf\u00e9',
  'cafe\u0301',
  `${'folder/'.repeat(40)}${'n'.repeat(200)}`,
];

const byPath = (a, b) => (a.path < b.path ? -1 : 1);
const summary = ({ path, data, error }) => ({ path, data: data?.toString('base64'), error });
const filesOf = (members) => members.filter(({ type = 'file' }) => type === 'file').sort(byPath);

/**
 * What every adapter must do, for each of its engines. `checksums: false` is for a format that cannot notice a changed
 * byte; `damageTrials` is how many flips, and as many cuts, are spread over a small archive.
 */
export function describeAdapter(adapter, { checksums = true, damageTrials = 150 } = {}) {
  describe(`the ${adapter.name} adapter`, () => {
    it('declares itself', () => {
      for (const extension of adapter.extensions) expect(extension).toMatch(/^(\.[a-z0-9]+)+$/);
      expect(adapter.keeps.types).toContain('file');
      expect(adapter.builtin ?? adapter.program).toBeDefined();
      expect(adapter.window('normal')).toBeGreaterThanOrEqual(0);
    });

    it('does not claim what is no archive', () => {
      const others = [Buffer.alloc(0), Buffer.from('x'), prose(5000), noise(5000)];
      expect(others.map((head) => adapter.recognizes(head))).toEqual([false, false, false, false]);
    });

    if (adapter.builtin) describeEngine(adapter, 'builtin', checksums, damageTrials);
    if (adapter.program) describeEngine(adapter, 'program', checksums, Math.min(damageTrials, 3));
  });
}

function describeEngine(adapter, kind, checksums, damageTrials) {
  /** A test that gets the engine, or is skipped where its program is missing. */
  const test = (name, body) =>
    it(name, async ({ skip }) => {
      const engine = await adapter[kind]();
      for (const purpose of kind === 'program' ? ['write', 'read'] : []) {
        const status = await engine.probe(purpose);
        if (!status.usable) skip(status.howToGet);
      }
      const settings = { tempDir: scratch() };
      const write = (literals, more = {}) => writeArchive(engine, literals, { ...settings, ...more });
      const read = (bytes) => readArchive(engine, bytes, settings);
      const keeps = { ...adapter.keeps, ...engine.keeps };
      await body({ engine, keeps, settings, write, read, roundTrip: async (literals) => read(await write(literals)) });
    });

  describe(`${kind} engine`, () => {
    streamTests(test, adapter, kind);
    if (adapter.holds === 'members') {
      memberTests(test, kind);
      keepsTests(test);
    }
    damageTests(test, adapter, checksums, damageTrials);
  });
}

function streamTests(test, adapter, kind) {
  const stream = (data) => [{ path: 'STREAM.CRU', data, unsized: true }];
  const expectOnly = (members, data) => {
    expect(members.map(({ error }) => error)).toEqual([undefined]);
    expect(members[0].data.equals(data)).toBe(true);
  };

  test('gives back one long member of unknown size, arriving in odd pieces', async ({ engine, settings, read }) => {
    const output = memoryOutput();
    async function* members() {
      for await (const member of membersOf(stream(LONG))) yield { ...member, content: () => rechunk([LONG], 33_333) };
    }
    await engine.write(members(), output, testRun(settings));
    expectOnly(await read(output.bytes()), LONG);
  });

  test('gives back an empty member', async ({ roundTrip }) => {
    expectOnly(await roundTrip(stream('')), Buffer.alloc(0));
  });

  test('works at every effort, and is taken for its own', async ({ write, read }) => {
    const data = prose(20_000);
    for (const effort of ['fast', 'normal', 'max']) {
      const bytes = await write(stream(data), { effort });
      expectOnly(await read(bytes), data);
      // These two have no signature.
      if (adapter.name !== 'brotli' && adapter.name !== 'none') expect(adapter.recognizes(bytes)).toBe(true);
    }
  });

  test('stops when it is aborted', async ({ write }) => {
    await expect(write(stream(LONG), { signal: AbortSignal.abort() })).rejects.toMatchObject({ code: 'ABORTED' });
  });

  test('passes on the failure of a source', async ({ engine, settings }) => {
    const failure = new CrushError('IO', 'the disk broke');
    function* content() {
      yield prose(1000);
      throw failure;
    }
    async function* members() {
      for await (const member of membersOf(stream(''))) yield { ...member, content };
    }
    await expect(engine.write(members(), memoryOutput(), testRun(settings))).rejects.toMatchObject({ code: 'IO' });
  });

  if (kind !== 'builtin') return;

  test('writes the same bytes again when asked to be reproducible', async ({ write }) => {
    const once = () => write(stream(prose(9000)), { reproducible: true });
    expect((await once()).equals(await once())).toBe(true);
  });

  if (adapter.pipes.write) {
    test('writes to a pipe', async ({ engine, settings, read }) => {
      const output = memoryOutput(false);
      await engine.write(membersOf(stream(LONG)), output, testRun(settings));
      expectOnly(await read(output.bytes()), LONG);
    });
  }

  if (adapter.pipes.read) {
    test('reads from a pipe', async ({ engine, settings, write }) => {
      const archive = await engine.open(pipeInput(rechunk([await write(stream(LONG))], 777)), testRun(settings));
      expectOnly(await readMembers(archive.members(() => true)), LONG);
    });
  }
}

function memberTests(test, kind) {
  test('gives back several files', async ({ roundTrip }) => {
    const found = await roundTrip(FILES);
    expect(filesOf(found).map(summary)).toEqual(FILES.map(summary));
    expect(filesOf(found).map(({ size }) => size)).toEqual(FILES.map(({ data }) => data.length));
    if (kind === 'builtin') expect(found.filter(({ type }) => type === 'file')).toEqual(filesOf(found));
  });

  test('lets members be skipped or half read', async ({ engine, settings, write }) => {
    const archive = await engine.open(bufferInput(await write(FILES)), testRun(settings));
    const wanted = ({ path }) => path !== 'A.TXT' && path !== 'ONE.TXT';
    const found = [];
    for await (const { entry, content } of archive.members(wanted)) {
      if (entry.type !== 'file' || !wanted(entry) || entry.path === 'EMPTY.DAT') continue;
      if (entry.path.endsWith('LONG.TXT')) for await (const _ of content()) break;
      else found.push({ path: entry.path, data: await collect(content()) });
    }
    expect(filesOf(found).map(summary)).toEqual([FILES[2], FILES[5]].map(summary));
  });
}

function keepsTests(test) {
  test('keeps the names that it promises to keep', async ({ keeps, roundTrip }) => {
    const files = ['PLAIN.TXT', ...AWKWARD_NAMES]
      .map((path, index) => ({ path, type: 'file', size: 30, data: prose(30, index) }))
      .filter((entry) => keeps.name(entry));
    expect(filesOf(await roundTrip(files)).map(summary)).toEqual(filesOf(files).map(summary));
  });

  test('keeps the types and modes that it promises to keep', async ({ keeps, roundTrip }) => {
    const entries = [
      { path: 'DIR', type: 'folder', mode: 0o750 },
      { path: 'DIR/RUN.SH', type: 'file', mode: 0o755, data: 'echo' },
      { path: 'HARD', type: 'hardlink', target: 'DIR/RUN.SH' },
      { path: 'LINK', type: 'symlink', target: 'DIR/RUN.SH' },
      { path: 'LOCKED', type: 'file', mode: 0o400, data: 'secret' },
      { path: 'PIPE', type: 'fifo', mode: 0o640 },
      { path: 'VOID', type: 'folder', mode: 0o700 },
    ].filter((entry) => keeps.types.includes(entry.type) && keeps.name({ size: 0, ...entry }));
    const found = await roundTrip(entries);
    for (const { data, mode, ...promised } of entries) {
      const back = found.find(({ path }) => path === promised.path);
      expect(back).toMatchObject(keeps.modes && mode ? { ...promised, mode } : promised);
    }
  });

  test('keeps times over the range that it promises', async ({ keeps, roundTrip }) => {
    // A day's margin, for formats that record local time; and no later than file systems go.
    const first = Math.max(keeps.timeRange[0], 0) + 86_400;
    const last = Math.min(keeps.timeRange[1], 2 ** 32) - 86_400;
    const times = [BigInt(first) * SECOND, SOME_TIME + 1_500_000_000n, BigInt(last) * SECOND];
    const found = filesOf(await roundTrip(times.map((mtimeNs, index) => ({ path: `T${index}`, data: 't', mtimeNs }))));
    for (const [index, time] of times.entries()) {
      expect(Math.abs(Number(found[index].mtimeNs - time)) / 1e9).toBeLessThanOrEqual(keeps.timeStep);
    }
  });

  test('keeps a comment if it has room for one', async ({ engine, keeps, settings, write }) => {
    const comment = 'Backup of the reports'.slice(0, keeps.commentBytes) || undefined;
    const archive = await engine.open(bufferInput(await write([FILES[0]], { comment })), testRun(settings));
    expect(archive.comment || undefined).toBe(comment);
    expect(await readMembers(archive.members(() => true))).toHaveLength(1);
  });
}

function damageTests(test, adapter, checksums, trials) {
  const originals =
    adapter.holds === 'members'
      ? [
          { path: 'A.TXT', data: prose(400, 8) },
          { path: 'B.BIN', data: noise(40, 9) },
        ]
      : [{ path: 'A.CRU', data: prose(600, 8), unsized: true }];
  const places = (length) =>
    new Set(Array.from({ length: trials }, (_, n) => Math.floor(((n + 0.5) * length) / trials)));

  /** Every member that is read without an error holds the content of an original. */
  const expectNoWrongContent = async (read, bytes, what) => {
    const members = await read(bytes).catch((error) => [{ error }]);
    for (const { type, data, error } of members) {
      if (error) expect(error, `${what}: ${error.stack}`).toBeInstanceOf(CrushError);
      else if (checksums && type === 'file') {
        const isOriginal = originals.some((original) => original.data.equals(data));
        expect(isOriginal, what).toBe(true);
      }
    }
    expect(
      members.map(({ error }) => error?.code),
      what,
    ).not.toContain('INTERNAL');
  };

  test('never gives wrong content for a flipped bit', async ({ write, read }) => {
    const bytes = await write(originals);
    for (const at of places(bytes.length)) {
      const flipped = Buffer.from(bytes);
      flipped[at] ^= 1 << (at % 8);
      await expectNoWrongContent(read, flipped, `flipped at ${at}`);
    }
  });

  test('never gives wrong content for a cut-off archive', async ({ write, read }) => {
    const bytes = await write(originals);
    for (const at of places(bytes.length)) await expectNoWrongContent(read, bytes.subarray(0, at), `cut at ${at}`);
  });
}
