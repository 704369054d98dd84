import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crush, lacksTerminal, onTerminal, start, uncrush } from '../support/commands.ts';
import { prose } from '../support/data.ts';
import { scratch } from '../support/run.ts';
import { makeTree } from '../support/tree.ts';

const FOUR = { a: 'a', b: 'b', c: 'c', d: 'd' };
const folder = (tree = FOUR) => makeTree(scratch(), tree);
const read = (cwd, path) => readFileSync(join(cwd, path), 'utf8');

/** Each step is what to wait for, and what to type then. */
async function converse(line, cwd, steps, options = {}) {
  const terminal = onTerminal(line, { cwd, ...options });
  for (const [expected, keys] of steps) {
    await terminal.see(expected);
    terminal.type(keys);
  }
  return terminal.done;
}

describe.skipIf(lacksTerminal)('on a terminal', () => {
  it('asks before replacing an archive, until it understands', async () => {
    const cwd = folder({ a: 'a', 'x.zip': 'old' });
    const refused = await converse('crush x a', cwd, [
      ['x.zip exists. Replace it?', 'what\n'],
      ['Please answer', 'n\n'],
    ]);
    expect([refused.status, read(cwd, 'x.zip')]).toEqual([2, 'old']);
    const replaced = await converse('crush x a > list 2> log', cwd, [['Replace it?', 'Y\n']]);
    expect([replaced.status, read(cwd, 'list')]).toEqual([0, 'a\n']);
  });

  it.each([
    [['y', 'n', 'a'], 'a\nc\nd\n'],
    [['no', 'yes', 'none'], 'b\n'],
  ])('takes the answers %j to -Q while output is redirected', async (answers, list) => {
    const cwd = folder();
    const steps = answers.map((answer, at) => [`Store ${'abcd'[at]} (1 B, `, `${answer}\n`]);
    expect((await converse('crush -Q x > list', cwd, steps)).status).toBe(0);
    expect([read(cwd, 'list'), uncrush(['-vl', 'x'], { cwd }).stdout]).toEqual([list, list]);
  });

  it.each([
    ['quit', 'q\n'],
    ['Ctrl-C', '\x03'],
    ['Ctrl-D', '\x04'],
  ])('writes nothing after %s at a question', async (_, keys) => {
    const cwd = folder();
    const { status } = await converse('exec crush -Qm x', cwd, [
      ['Store a', 'y\n'],
      ['Store b', keys],
    ]);
    expect([status, readdirSync(cwd)]).toEqual([130, Object.keys(FOUR)]);
  });

  it('asks for the comment', async () => {
    const cwd = folder();
    await converse('crush -z x', cwd, [['Comment:', 'Typed by hand\n']]);
    expect(uncrush(['-V', 'x'], { cwd }).stdout).toBe('x.zip: Typed by hand\n');
  });

  it('says how each file in the way stands to the one in the archive', async () => {
    const at = (mtime, data) => ({ data, mtime: 1_600_000_000 + mtime });
    const stored = Object.fromEntries([...'abcd'].map((name) => [name, at(0, 'stored')]));
    const cwd = folder({
      ...stored,
      'o/a': at(60, 'disk'),
      'o/b': at(-60, 'disk'),
      'o/c': at(0, 'stored'),
      'o/d': at(0, 'disk'),
    });
    crush(['x.tar', '-t100', 'a', 'b', 'c', 'd'], { cwd });
    const { status } = await converse('cat x.tar | uncrush - o/', cwd, [
      ['is NEWER', 'n\n'],
      ['is OLDER', 'y\n'],
      ['is IDENTICAL', 'n\n'],
      ['SAME DATE and a DIFFERENT SIZE', 'a\n'],
    ]);
    expect([status, ...['a', 'b', 'd'].map((name) => read(cwd, `o/${name}`))]).toEqual([0, 'disk', 'stored', 'stored']);
  });

  it('neither writes an archive to it nor reads one from it', async () => {
    const { screen } = await converse('crush - a; uncrush -', folder(), []);
    expect(screen).toMatch(/not written to a terminal.*not read from a terminal/s);
  });

  it('escapes names, and lists with sizes under -v', async () => {
    const { stdout } = await converse('crush -v x', folder({ 'a\x1b[2J\n': 'abc' }), []);
    expect(stdout).toMatch(/ 3 {2}\d{4}-.*a\\x1b\[2J\\n\r\nWould store 1 file, 3 bytes\./);
    expect(stdout).not.toContain('\x1b[2J');
  });

  it.each([
    ['crush x', {}, '\x1b[32m█'],
    ['crush -C4 x', {}, '\x1b[31m█'],
    ['crush -C x', {}, undefined],
    ['crush x', { NO_COLOR: '1' }, undefined],
  ])('colours %s with %j, within the width', async (line, env, color) => {
    const { stdout, screen } = await converse(line, folder({ a: prose(500) }), [], { env, columns: 44 });
    expect(/\x1b\[3\dm█/.exec(stdout)?.[0]).toBe(color);
    expect(screen.split(/[\r\n]/).filter((shown) => shown.length > 44)).toEqual([]);
  });

  it('shows progress, and keeps the best so far at the first Ctrl-C of a search', async () => {
    const cwd = folder({ a: prose(30_000, 1), b: prose(30_000, 2), c: prose(30_000, 3) });
    const { status, screen } = await converse('exec crush -f1000000 x', cwd, [['best so far', '\x03']]);
    expect([status, screen]).toEqual([0, expect.stringContaining('Best try')]);
    expect(uncrush(['--test', 'x'], { cwd }).status).toBe(0);
  });
});

it.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM', 'SIGHUP'])(
  'ends at %s with status 130, the originals, and no work files',
  async (signal) => {
    const cwd = folder({ big: prose(1_500_000) });
    const env = { TMPDIR: scratch() };
    const { child, see, done } = start('crush', ['-m', '--json', '--checkpoint=1', '--max', 'x.tar.br', 'big'], {
      cwd,
      env,
    });
    await see('checkpoint');
    child.kill(signal);
    const { status, json } = await done;
    expect([status, json.error.code, readdirSync(cwd), readdirSync(env.TMPDIR)]).toEqual([130, 'ABORTED', ['big'], []]);
  },
);

it.skipIf(process.platform === 'win32')('can be stopped while it waits for the rest of a piped archive', async () => {
  const cwd = folder({ a: prose(900_000) });
  const { bytes } = crush(['--tar', '--archiver=none', '--no-compare', '-', 'a'], { cwd });
  const { child, done } = start('uncrush', ['-', 'out/'], { cwd, env: { TMPDIR: cwd } });
  await new Promise((resolve) => child.stdin.write(bytes.subarray(0, 800_000), resolve));
  child.kill('SIGTERM');
  expect((await done).status).toBe(130);
  expect(readdirSync(cwd, { recursive: true }).filter((name) => name !== 'out')).toEqual(['a']);
});
