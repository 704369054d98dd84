import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { allOptions } from '../../src/cli/arguments/words.ts';
import { CRUSH } from '../../src/cli/crush/command.ts';
import { UNCRUSH } from '../../src/cli/uncrush/command.ts';
import { shell } from '../support/commands.ts';
import { lacksDebian, ROOT } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { describeTree } from '../support/tree.ts';

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');

it.skipIf(lacksDebian('unzip'))('runs every command of docs/usage.md as written', () => {
  const cwd = scratch();
  cpSync(join(ROOT, 'samples'), join(cwd, 'samples'), { recursive: true });
  const blocks = [...page('usage.md').matchAll(/^```sh\n(.*?)^```/gms)].map(([, block]) => block);
  const { status, stderr } = shell(`set -ex\n${blocks.join('')}`, { cwd });
  expect(status, stderr).toBe(0);
  for (const copy of ['copy/samples', 'parcel/samples']) {
    expect(describeTree(join(cwd, copy))).toEqual(describeTree(join(cwd, 'samples')));
  }
});

it('has every option somewhere in the docs', () => {
  const pages = readdirSync(join(ROOT, 'docs')).filter((name) => name.endsWith('.md'));
  const text = pages.map(page).join().replaceAll('[no-]', '');
  const names = [...allOptions(CRUSH), ...allOptions(UNCRUSH)].map(({ long }) => `--${long}`);
  expect(names.filter((name) => !new RegExp(`${name}(?![\\w-])`).test(text))).toEqual([]);
});
