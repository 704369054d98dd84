import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { allOptions } from '../../src/cli/arguments/words.ts';
import { CRUSH } from '../../src/cli/crush/command.ts';
import { fullHelp } from '../../src/cli/help/help.ts';
import { longForm } from '../../src/cli/help/spelling.ts';
import { UNCRUSH } from '../../src/cli/uncrush/command.ts';
import { makeStyle } from '../../src/report/style.ts';
import { crush, lacksTerminal, onTerminal, shell, uncrush } from '../support/commands.ts';
import { lacksDebian, ROOT } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { makeTree } from '../support/tree.ts';

const COMPLETIONS = join(ROOT, 'dist/completions');

describe.each([
  ['crush', CRUSH, crush],
  ['uncrush', UNCRUSH, uncrush],
])('%s', (name, command, run) => {
  const missingFrom = (text) =>
    allOptions(command)
      .map(longForm)
      .filter((form) => !text.includes(form));

  it.each([[[]], [['-h']]])('gives short help for %j', (args) => {
    const { status, stdout } = run(args);
    expect(status).toBe(0);
    expect(stdout).toContain(`Usage: ${name}`);
    expect(stdout.split('\n').length).toBeLessThan(25);
  });

  it('gives short help and fails where options name no archive', () => {
    expect(run(['-2'])).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(/Usage.*no archive/s) });
  });

  it('has every option in --help, after any command line', () => {
    const { status, stdout } = run(['-v', 'backup', '--help']);
    expect([status, missingFrom(stdout)]).toEqual([0, []]);
  });

  it.each([40, 60, 80])('fits the help into %i columns', (width) => {
    expect(fullHelp(command, makeStyle({ width, color: false })).filter((line) => line.length > width)).toEqual([]);
  });

  it('tells its version', () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
    expect(run(['--version']).stdout).toBe(`${name} ${version}\n`);
  });

  it.skipIf(lacksDebian('man'))('has a man page that man shows without a warning', () => {
    const page = shell(`man --warnings -l dist/man/${name}.1`, { cwd: ROOT, env: { LC_ALL: 'C', MANWIDTH: '100' } });
    expect([page.stderr, missingFrom(page.stdout)]).toEqual(['', []]);
    expect(page.stdout).toContain('EXIT STATUS');
  });

  it('prints the completions that the build wrote', () => {
    expect(run(['--completions', 'zsh']).stdout).toBe(readFileSync(join(COMPLETIONS, `_${name}`), 'utf8'));
  });
});

describe('completions', () => {
  const TYPED = [
    ['crush --recurs', 'crush --recursive'],
    ['crush --engine b', 'crush --engine builtin'],
    ['crush --archiver=zs', 'crush --archiver=zstd'],
    ['crush --temp-dir so', 'crush --temp-dir some-folder/'],
    ['crush -r backup some-fi', 'crush -r backup some-file'],
    ['uncrush --backup=n', 'uncrush --backup=numbered'],
    ['uncrush --no-same-o', 'uncrush --no-same-owner'],
  ];
  const folder = () => makeTree(scratch(), { 'some-file': '', 'some-folder/a': '' });

  // Tab, then ^A and `echo`: the shell itself shows what it completed.
  async function completeIn(start, setUp) {
    const cwd = folder();
    const terminal = onTerminal(start, { cwd, columns: 200, env: { HOME: cwd, PS1: 'ready> ' } });
    await terminal.see('ready> ');
    terminal.type(`${setUp}; echo set''up\n`);
    await terminal.see('setup');
    for (const [typed] of TYPED) {
      await terminal.see('ready> ');
      terminal.type(`${typed}\t\x01echo got''it \n`);
      await terminal.see('gotit');
    }
    await terminal.see('ready> ');
    terminal.type('exit\n');
    const { screen } = await terminal.done;
    return [...screen.matchAll(/gotit (.*?)\/?$/gm)].map(([, line]) => line);
  }
  const COMPLETED = TYPED.map(([, line]) => line.replace(/\/$/, ''));

  it.skipIf(lacksTerminal)('work in bash', async () => {
    const setUp = `. '${COMPLETIONS}/crush.bash'; . '${COMPLETIONS}/uncrush.bash'`;
    expect(await completeIn("PS1='ready> ' bash --norc", setUp)).toEqual(COMPLETED);
  });

  it.skipIf(lacksTerminal || lacksDebian('zsh'))('work in zsh, from fpath and sourced', async () => {
    const setUp = `bindkey -e; fpath+=('${COMPLETIONS}'); autoload compinit; compinit -uD; . '${COMPLETIONS}/_uncrush'`;
    expect(await completeIn("PS1='ready> ' zsh -f", setUp)).toEqual(COMPLETED);
  });

  it.skipIf(lacksDebian('fish'))('work in fish', () => {
    const cwd = folder();
    const asks = TYPED.map(([typed]) => `complete -C "${typed}" | head -1 | cut -f1`).join(';');
    const line = `fish -c 'source "$FROM/crush.fish"; source "$FROM/uncrush.fish"; ${asks}' --no-config`;
    const { stdout } = shell(line, { cwd, env: { HOME: cwd, FROM: COMPLETIONS } });
    expect(stdout.trimEnd().split('\n')).toEqual(TYPED.map(([, whole]) => whole.split(' ').at(-1)));
  });
});
