import { select } from '../../src/select/select.ts';
import { scratch, testRun } from '../support/run.ts';
import { makeTree } from '../support/tree.ts';

/** A string is read as on the command line: `@list`, `-xname` or a pathspec. */
export function choicesOf(words) {
  return words.map((word) => {
    if (typeof word !== 'string') return word;
    if (word.startsWith('@')) return { kind: 'response-file', file: word.slice(1) };
    return word.startsWith('-x') ? { kind: 'except', text: word.slice(2) } : { kind: 'pathspec', text: word };
  });
}

/** A tree, or a list of names for empty files, in a folder that is removed when the test ends. */
export function treeOf(tree) {
  return makeTree(scratch(), Array.isArray(tree) ? Object.fromEntries(tree.map((name) => [name, ''])) : tree);
}

/** In `paths`, folders end in `/`; `codes` are those of the warnings. */
export async function choose(cwd, words, { never = [], ...options } = {}) {
  const run = testRun();
  const entries = await select({ cwd, choices: choicesOf(words), ...options }, { run, never });
  const paths = entries.map(({ path, type }) => (type === 'folder' ? `${path}/` : path));
  return { entries, paths, warnings: run.warnings, codes: run.warnings.map(({ code }) => code) };
}

export async function pathsOf(cwd, words, options) {
  return (await choose(cwd, words, options)).paths;
}
