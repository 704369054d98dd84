import { expect, it } from 'vitest';
import { chooseMembers } from '../../src/select/members.ts';
import { testRun } from '../support/run.ts';
import { choicesOf, treeOf } from './support.ts';

const STORED = ['A.TXT', 'WP/B.DOC', 'WP/C.TXT', 'WP/OLD/D.DOC', 'E.DOC', 'ab', 'a*b', 'x\\y', 'Pippo', 'PIPPO'];
const file = (path) => ({ path, type: 'file', size: 0 });

async function pick(words, options = {}, stored = STORED) {
  const choice = await chooseMembers({ choices: choicesOf(words), ...options }, testRun());
  for (const path of stored) choice.learn?.(file(path));
  return { paths: stored.filter((path) => choice.wanted(file(path))), unmatched: choice.unmatched() };
}

it.each([
  [[], STORED],
  [['*.*'], STORED],
  [['.'], STORED],
  [['\\WP\\*.DOC', '*.TXT'], STORED.slice(0, 3)],
  [['S:\\wp\\b.doc'], ['WP/B.DOC']],
  [['d.doc'], ['WP/OLD/D.DOC']],
  [['./*.doc'], ['E.DOC']],
  [['wp'], STORED.slice(1, 4)],
  [['old', 'wp/old/'], ['WP/OLD/D.DOC']],
  [['wp/**/*.doc'], ['WP/B.DOC', 'WP/OLD/D.DOC']],
  [['wp', '-xold', '-x*.txt'], ['WP/B.DOC']],
  [['WP', { kind: 'exclude', pattern: 'W*.DOC' }], ['WP/C.TXT']],
  [['a*b', 'x\\y', 'Pippo'], STORED.slice(6, 9)],
  [['pippo'], STORED.slice(8)],
  [['a*', '-xa*b', '-x*.txt'], ['ab']],
])('takes %j', async (words, paths) => {
  expect(await pick(words)).toEqual({ paths, unmatched: [] });
});

it('names the pathspecs that matched nothing', async () => {
  const { unmatched } = await pick(['*.DOC', '*.doc', 'E.*', 'OLD/D.DOC'], { caseSensitive: true });
  expect(unmatched).toEqual(['*.doc', 'OLD/D.DOC']);
});

it('takes an empty pathspec to mean nothing', async () => {
  expect(await pick([''])).toEqual({ paths: [], unmatched: [''] });
  expect((await pick(['-x'])).paths).toEqual(STORED);
});

it('sees through the ./ and / of stored names', async () => {
  expect((await pick(['d/a'], {}, ['./d/a', '/d/a', 'd/b'])).paths).toEqual(['./d/a', '/d/a']);
});

it('never changes an answer when it meets the exact name later', async () => {
  const { wanted } = await chooseMembers({ choices: choicesOf(['-xa*b']) }, testRun());
  expect(['ab', 'a*b', 'ab', 'axb'].map(file).map(wanted)).toEqual([false, false, false, true]);
});

it('copes with a long list of names', async () => {
  const stored = Array.from({ length: 20_000 }, (_, n) => `d/${n}`);
  const cwd = treeOf({ list: stored.slice(1).join('\n') });
  expect((await pick(['@list'], { cwd }, stored)).paths).toHaveLength(19_999);
});
