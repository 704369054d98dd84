import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { allOptions } from '../../src/cli/arguments/words.ts';
import { CRUSH } from '../../src/cli/crush/command.ts';
import { WARNING_KEYS } from '../../src/cli/options/warning-keys.ts';
import { UNCRUSH } from '../../src/cli/uncrush/command.ts';
import { lacksDebian, ROOT } from '../support/needs.ts';
import { readPage, runPage } from '../support/pages.ts';
import { describeTree } from '../support/tree.ts';

it.skipIf(lacksDebian('unzip'))('runs every command of docs/usage.md as written', () => {
  const { cwd } = runPage('docs/usage.md');
  for (const copy of ['copy/samples', 'parcel/samples']) {
    expect(describeTree(join(cwd, copy))).toEqual(describeTree(join(cwd, 'samples')));
  }
});

const named = (text, word) => new RegExp(`${word}(?![\\w-])`).test(text);

it('names every option in docs/usage.md', () => {
  const text = readPage('docs/usage.md').replaceAll('[no-]', '');
  const names = [...allOptions(CRUSH), ...allOptions(UNCRUSH)].map(({ long }) => `--${long}`);
  expect(names.filter((name) => !named(text, name))).toEqual([]);
});

it('explains every key of --warning, and accepts every code that the source spells out', () => {
  expect(WARNING_KEYS.filter((key) => !readPage('docs/usage.md').includes(`\`${key}\``))).toEqual([]);
  const sources = ['src', 'adapters']
    .flatMap((top) => readdirSync(join(ROOT, top), { recursive: true }).map((name) => join(top, name)))
    .filter((path) => path.endsWith('.ts'));
  const spelt = sources
    .map(readPage)
    .join()
    .matchAll(/(?:code: |\('(?:notice|warning)', )'([a-z-]+)'/g);
  expect([...new Set(Array.from(spelt, ([, code]) => code))].sort()).toEqual(WARNING_KEYS);
});
