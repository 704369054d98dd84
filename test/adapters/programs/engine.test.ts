import fs from 'node:fs';
import { join, relative } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { lha } from '../../../adapters/lha/index.ts';
import { ExternalEngine } from '../../../adapters/programs/engine.ts';
import { findProgram } from '../../../adapters/programs/find.ts';
import { zoo } from '../../../adapters/zoo/index.ts';
import { headerCrc16 } from '../../../src/codecs/lzh/crc16.ts';
import { membersOf, memoryOutput, readArchive, writeArchive } from '../../support/members.ts';
import { scratch, testRun } from '../../support/run.ts';
import { installMocks, setEnv } from './mocks.ts';

const FILES = [
  { path: 'a', data: 'one' },
  { path: 'b', data: 'two' },
];

/** An engine for ZOO whose program is this script. */
function mockEngine(script, patienceSeconds = 60) {
  installMocks({ mock: script });
  const writer = { find: () => findProgram('mock'), create: (shop) => shop.run([shop.beside()]) };
  return new ExternalEngine(zoo, { writers: [writer], readers: [], howToGet: 'get it', patienceSeconds });
}

/** A script that delivers an archive of these members, whatever it was given. */
async function delivering(members) {
  const path = join(scratch(), 'ready.zoo');
  fs.writeFileSync(path, await writeArchive(await zoo.builtin(), members));
  return `cp '${path}' "$1"`;
}

/** The error of a write that must fail, leaving no output and no work files. */
async function failureOf(engine, members = FILES, settings = {}) {
  const [output, tempDir] = [memoryOutput(), scratch()];
  const error = await engine.write(membersOf(members), output, testRun({ tempDir, ...settings })).catch((why) => why);
  expect([output.position, fs.readdirSync(tempDir)]).toEqual([0, []]);
  return error;
}

describe('a program that', () => {
  it('is missing is named, with how to get it', async () => {
    installMocks({}, { alone: true });
    const engine = await zoo.program();
    expect(await engine.probe('write')).toEqual({ usable: false, howToGet: expect.stringContaining('install zoo') });
    expect(await failureOf(engine)).toMatchObject({ code: 'PROGRAM_MISSING' });
  });

  it('lies in a relative folder of the PATH is not found', () => {
    setEnv('PATH', relative('.', installMocks({ zoo: '' })));
    expect(findProgram('zoo')).toBeUndefined();
  });

  it('fails is quoted, without its control characters', async () => {
    const { code, message } = await failureOf(mockEngine('printf "out of \\033[1mluck\\n" >&2; exit 3'));
    expect(code).toBe('PROGRAM_FAILED');
    expect(message).toBe('the program mock failed with status 3; it said:\n    out of  [1mluck');
  });

  it('crashes is reported', async () => {
    expect((await failureOf(mockEngine('kill -TERM $$'))).message).toContain('was ended by SIGTERM');
  });

  it.each([
    ['sleeps', 'sleep 600'],
    ['asks for ever', 'while :; do printf "Overwrite? (y/n) "; read answer; sleep 0.001; done'],
  ])('%s is stopped', async (_, script) => {
    expect((await failureOf(mockEngine(script, 0.2))).message).toContain('made no progress');
  });

  it('is slow but gets on is left to finish', async () => {
    const slowly = 'i=0; while [ $i -lt 40 ]; do i=$((i+1)); echo more >> "$TMPDIR/work"; sleep 0.05; done';
    const engine = mockEngine(`${slowly}; ${await delivering(FILES)}`, 1);
    expect(await readArchive(engine, await writeArchive(engine, FILES))).toHaveLength(2);
  });

  it('is interrupted is stopped with its children', async () => {
    const beats = join(scratch(), 'beats');
    const stop = new AbortController();
    const engine = mockEngine(`(while :; do echo >> '${beats}'; sleep 0.01; done) & wait`);
    const failure = failureOf(engine, FILES, { signal: stop.signal });
    await vi.waitUntil(() => fs.existsSync(beats), { timeout: 60_000 });
    stop.abort();
    // The child holds the program's outputs open, so the write could not end while it lived.
    expect(await failure).toMatchObject({ code: 'ABORTED' });
  });

  it('floods both outputs, reads its input and leaves a child behind still finishes', async () => {
    const noisy = 'head -c 2000000 /dev/zero >&2; head -c 2000000 /dev/zero; cat; sleep 600 &';
    const engine = mockEngine(`${noisy} ${await delivering(FILES)}`);
    expect(await readArchive(engine, await writeArchive(engine, FILES))).toHaveLength(2);
  });

  it.each([
    ['makes nothing', async () => 'true', 'made no archive'],
    ['makes rubbish', async () => 'echo rubbish > "$1"', 'not a ZOO archive'],
    ['leaves a file out', () => delivering([FILES[0]]), '"b" is missing'],
    ['adds a file', () => delivering([...FILES, { path: 'c' }]), 'holds "c"'],
    ['changes a byte', () => delivering([FILES[0], { path: 'b', data: 'too' }]), 'content of "b"'],
    ['changes a mode', () => delivering([FILES[0], { ...FILES[1], mode: 0o600 }]), 'mode of "b"'],
  ])('%s and reports success is caught', async (_, script, why) => {
    const { code, message } = await failureOf(mockEngine(`${await script()}; echo All done`));
    expect(code).toBe('PROGRAM_FAILED');
    expect(message).toContain(why);
    expect(message).toContain('All done');
  });
});

describe('staging', () => {
  it('puts unsafe names under numbers, inside the work folder', async () => {
    const members = ['../../up', join(scratch(), 'absolute'), 'a/../../b'].map((path) => ({ path, data: 'x' }));
    const { message } = await failureOf(mockEngine('ls; exit 1'), members);
    expect(message.split(/\s+/).slice(-3)).toEqual(['_0000000', '_0000001', '_0000002']);
  });

  it('never writes through a link', async () => {
    const outside = scratch();
    installMocks({ lha: 'echo LHa for UNIX' });
    const members = [{ path: 'link', type: 'symlink', target: outside }, { path: 'link/file' }];
    expect(await failureOf(await lha.program(), members)).toMatchObject({ code: 'NAME_CLASH' });
    expect(fs.readdirSync(outside)).toEqual([]);
  });
});

describe('the program called lha', () => {
  it.each([
    ['LHa for UNIX version 1.14i', true, true, true],
    ['jLHA  Copyright', true, false, false],
    ['Lhasa v0.3.1', false, true, true],
    ['something else', false, false, true],
  ])('is known by its banner: %s', async (banner, writes, reads, modes) => {
    installMocks({ lha: `echo '${banner}'` }, { alone: true });
    const engine = await lha.program();
    const found = [(await engine.probe('write')).usable, (await engine.probe('read')).usable, engine.keeps.modes];
    expect(found).toEqual([writes, reads, modes]);
  });
});

describe('a member that only a program can read', () => {
  /** Reads an LHA archive whose first member claims a rare method, with this script for lhasa. */
  async function readWith(script, others = []) {
    const bytes = await writeArchive(await lha.builtin(), [{ path: 'RARE', data: 'xx' }, FILES[0], ...others]);
    bytes.write('-lzs-', 2);
    bytes.writeUInt16LE(headerCrc16(bytes.subarray(0, bytes[0]), 27), 27);
    installMocks({ lhasa: script });
    const tempDir = scratch();
    const [rare, usual] = await readArchive(await lha.program(), bytes, { tempDir });
    expect([String(usual.data), fs.readdirSync(tempDir)]).toEqual(['one', []]);
    return rare;
  }

  it('comes from the program, in whatever case it writes the name', async () => {
    expect(String((await readWith('printf ok > rare')).data)).toBe('ok');
  });

  it.each([
    ['fails', 'printf ok > RARE; exit 1'],
    ['leaves it out', 'true'],
    ['cuts it short', 'printf o > RARE'],
    ['makes a link of it', 'printf ok > ab; ln -s ab RARE'],
  ])('is an error if the program %s', async (_, script) => {
    expect((await readWith(script)).error).toMatchObject({ code: 'PROGRAM_FAILED' });
  });

  it('is an error if another member may have taken its place', async () => {
    expect((await readWith('printf ok > RARE', [{ path: 'rare' }])).error.message).toContain('apart');
  });

  it.each([
    [[{ path: '../up' }]],
    [[{ path: '/root' }]],
    [[{ path: 'a\\..\\..\\up' }]],
    [[{ path: 'link', type: 'symlink', target: '..' }, { path: './LINK/up' }]],
    [[{ path: 'link', type: 'symlink', target: '../up' }, { path: 'link' }]],
  ])('is refused, and no program run, beside %j', async (others) => {
    const ran = join(scratch(), 'ran');
    expect((await readWith(`touch '${ran}'`, others)).error).toMatchObject({ code: 'UNSAFE_PATH' });
    expect(fs.existsSync(ran)).toBe(false);
  });
});
