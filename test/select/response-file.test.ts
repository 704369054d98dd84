import fc from 'fast-check';
import iconv from 'iconv-lite';
import { describe, expect, it } from 'vitest';
import { nameFromBytes } from '../../src/base/names.ts';
import { parseResponseLine, toResponseLine } from '../../src/select/response-file.ts';
import { crush } from '../support/commands.ts';
import { makeTree } from '../support/tree.ts';
import { choose, pathsOf, treeOf } from './support.ts';

const FILES = ['a;b', 'café.txt', "it's", 'my docs/one ; two', 'wp/a.doc', 'wp/b.doc', 'x.exe'];
const LIST = `; programs\n*.EXE\n\n  WP\\*.DOC ; it's "mine"\n-x b.doc\n"my docs/one ; two";quoted\ncafé.txt \t\na;b\nit's ; isn't\n`;
const CHOSEN = FILES.filter((name) => name !== 'wp/b.doc');
const withLists = (lists) => makeTree(treeOf(FILES), lists);

describe('reading', () => {
  it.each([
    ['UTF-8', LIST],
    ['CRLF and ^Z', `${LIST.replaceAll('\n', '\r\n')}\x1a`],
    ['CR and no last line end', LIST.replaceAll('\n', '\r').trim()],
    ['decomposed accents', LIST.normalize('NFD')],
    ['a byte-order mark', `\ufeff${LIST}`],
    ...['utf-16le', 'utf-16be', 'utf-32le'].map((name) => [name, iconv.encode(LIST, name, { addBOM: true })]),
    ...['utf-16le', 'utf-16be'].map((name) => [`unmarked ${name}`, iconv.encode(LIST, name)]),
    ['UTF-8, whatever code page is named', LIST, 'cp437'],
    ['cp850', iconv.encode(LIST, 'cp850'), 'cp850'],
  ])('a list saved with %s', async (_, list, encoding = undefined) => {
    const { paths, codes } = await choose(withLists({ list }), ['@list'], { encoding });
    expect(paths).toEqual(CHOSEN);
    expect(codes).not.toContain('no-match');
  });

  it('follows lists within lists, and lists of exclusions', async () => {
    const lists = { 'l/one': '@two\n-x@L\\NOT\n--directory wp\nb.doc', 'l/two': '*.exe\nwp/a.doc', 'l/not': '*.exe' };
    expect(await pathsOf(withLists(lists), ['@l/one'])).toEqual(['b.doc', 'wp/a.doc']);
    expect(await pathsOf(withLists(lists), ['x.exe', 'a;b', '-x@l/not'])).toEqual(['a;b']);
  });

  it('takes bytes that are not UTF-8 for a name if a file has it', async () => {
    const root = treeOf({ 'a\udcfe': '', list: Buffer.from('a\xfe\n', 'latin1') });
    expect(await pathsOf(root, ['@list'])).toEqual(['a\udcfe']);
  });

  it('does not take an empty list to mean all files', async () => {
    await expect(choose(withLists({ list: '; nothing\n' }), ['@list'])).rejects.toMatchObject({ code: 'NO_FILES' });
  });

  it.each([
    ['x.exe\n\n"open', /list, line 3: the quote/],
    ['"a" "b"', /line 1: something follows/],
    ['\r\n-x', /line 2: a name is missing/],
    ['@list', /line 1: .* includes itself/],
    ['@absent', /line 1: there is no list "absent"/],
    [iconv.encode(LIST, 'windows-1252'), /line 7: "caf\ufffd.txt" is not UTF-8/],
    ['x.exe\0a;b\0', /NUL/],
  ])('names the line of mistake %#', async (list, message) => {
    await expect(choose(withLists({ list }), ['@list'])).rejects.toThrow(message);
  });
});

describe('writing', () => {
  it('leaves plain names as they are', () => {
    for (const name of ['a.txt', 'my docs/a[1];2 é', "it's", 'a@b-c'])
      expect(`${toResponseLine(name)}`).toBe(`${name}\n`);
  });

  it('brings awkward names back, and no others', async () => {
    const names = ['\n', ' a ', '"q"', "$'x'", '-xa', '; c', '@l', 'a ;b', 'a*', 'a\\b', 'a\udcff', 'z\x1a', '\ufeffa'];
    const root = treeOf([...names, 'a', 'ab', 'a?.no/b']);
    makeTree(root, { list: Buffer.concat([...names, 'a?'].map(toResponseLine)) });
    expect(await choose(root, ['@list'])).toMatchObject({ paths: names, warnings: [{ code: 'no-match', path: 'a?' }] });
  });

  it('makes redirected output a list that can be piped back in', async () => {
    const cwd = treeOf(['-xa', '@b', 'c\n\udcff', 'd/e']);
    const { stdout } = await crush(['-rv', 'unused'], { cwd });
    expect(stdout.trimEnd().split('\n')).toHaveLength(4);
    makeTree(cwd, { 'd/later': '' });
    expect(await crush(['-v', 'unused', '@-'], { cwd, input: stdout })).toMatchObject({ status: 0, stdout });
  });

  it('reads back any name from one line', () => {
    const piece = fc.constantFrom(...' ;"\'“”$@=*\\\r\n\t\x85\xa0a1é', '-x', "$'", '--directory');
    const bytes = fc.oneof(piece.map(Buffer.from), fc.uint8Array({ min: 1, minLength: 1, maxLength: 1 }));
    const property = fc.property(fc.array(bytes, { minLength: 1, maxLength: 8 }), (pieces) => {
      const name = nameFromBytes(Buffer.concat(pieces));
      const [text, ...rest] = `${toResponseLine(name)}`.split(/\r|\n/);
      expect(rest).toEqual(['']);
      expect(parseResponseLine({ text, file: 'list', number: 1 })).toMatchObject({ kind: 'pathspec', text: name });
    });
    fc.assert(property, { seed: 1, numRuns: 1000 });
  });
});
