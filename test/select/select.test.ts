import { once } from 'node:events';
import { chmodSync, existsSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished } from 'vitest';
import { relinkHardLinks, select } from '../../src/select/select.ts';
import { testRun } from '../support/run.ts';
import { choose, pathsOf, treeOf } from './support.ts';

const TREE = [
  '.hidden',
  'MAN.TXT',
  'MANUAL',
  'README',
  'a.doc',
  'doc/b.DOC',
  'doc/c.bak',
  'doc/old/d.bak',
  'doc/old/e.doc',
];
const DOC = ['doc/', 'doc/b.DOC', 'doc/c.bak', 'doc/old/', 'doc/old/d.bak', 'doc/old/e.doc'];
const TOP = TREE.slice(0, 5);
const r = { recursive: true };

describe('pathspecs', () => {
  it.each([
    [[], {}, TOP],
    [[], r, [...TOP, ...DOC]],
    [['.'], {}, [...TOP, ...DOC]],
    [['*.*'], {}, TOP],
    [['doc'], {}, DOC],
    [['DOC'], {}, DOC],
    [['./doc/'], {}, DOC],
    [['doc\\old'], {}, DOC.slice(3)],
    [['d*/'], {}, DOC],
    [['d*'], r, DOC],
    [['*.DOC', 'readme', 'MAN*.*'], {}, ['MAN.TXT', 'MANUAL', 'README', 'a.doc']],
    [['*.doc'], r, ['a.doc', 'doc/b.DOC', 'doc/old/e.doc']],
    [['*.doc'], { ...r, caseSensitive: true }, ['a.doc', 'doc/old/e.doc']],
    [['DOC\\*.BAK'], {}, ['doc/c.bak']],
    [['DOC\\*.BAK'], r, ['doc/c.bak', 'doc/old/d.bak']],
    [['**/*.doc'], {}, ['a.doc', 'doc/b.DOC', 'doc/old/e.doc']],
    [['doc/**'], {}, DOC.slice(1)],
    [['*/o?d/?.*'], {}, ['doc/old/d.bak', 'doc/old/e.doc']],
    [['e.doc'], r, ['doc/old/e.doc']],
    [['doc', 'doc/c.bak', './doc/c.bak', '**/c.*'], {}, DOC],
    [['*.doc', '-xMAN*.*', 'm*'], {}, ['a.doc']],
    [['doc', '-xDOC\\*.BAK'], r, DOC.filter((path) => path !== 'doc/c.bak')],
    [['doc', '-x*.BAK'], {}, ['doc/', 'doc/b.DOC', 'doc/old/', 'doc/old/e.doc']],
    [['doc', 'doc/old/e.doc', '-xold'], {}, DOC.slice(0, 3)],
    [['doc', '-x./doc/old/'], {}, DOC.slice(0, 3)],
    [['-xdoc', '-xREADME/'], r, TOP],
    [['doc'], { noPaths: true }, ['b.DOC', 'c.bak', 'd.bak', 'e.doc']],
    [['doc'], { stripComponents: 1 }, ['b.DOC', 'c.bak', 'old/', 'old/d.bak', 'old/e.doc']],
  ])('%j with %j', async (words, options, expected) => {
    expect(await pathsOf(treeOf(TREE), words, options)).toEqual(expected);
  });

  it('takes a name that exists for that file alone, and only * and ? for wildcards', async () => {
    const root = treeOf(['a*b', 'ab', 'a[1].txt', 'a1.txt', 'Pippo', 'PIPPO', 'x\\y', 'x/y', '!(a){b,c}+', '😀.é']);
    for (const name of ['a*b', 'a[1].txt', 'Pippo', 'x\\y']) expect(await pathsOf(root, [name])).toEqual([name]);
    expect(await pathsOf(root, ['A[1].*', '!(a){b,*}+', '?.E\u0301'])).toEqual(['!(a){b,c}+', 'a[1].txt', '😀.é']);
    expect(await pathsOf(root, ['a*', 'pippo', '-xa*b', '-xPIPPO', '-x*.txt'])).toEqual(['Pippo', 'ab']);
  });

  it('keeps every byte of a name', async () => {
    const names = ['a\nb', 'a\udcfe', 'a\udcff', 'a\ufffd', 'e\u0301', 'é', '한글'];
    const root = treeOf(names.map((name) => `d\udcff/${name}`));
    expect(await pathsOf(root, ['*/?*'], { noPaths: true })).toEqual(names);
  });

  it('says what matched nothing, and which folders were left out', async () => {
    const root = treeOf(TREE);
    expect((await choose(root, ['README', 'nope', 'no/*.c', ''])).warnings).toMatchObject(
      ['nope', 'no/*.c', ''].map((path) => ({ level: 'warning', code: 'no-match', path })),
    );
    expect((await choose(root, [])).warnings).toMatchObject([
      { level: 'notice', message: expect.stringContaining('doc') },
    ]);
    expect((await choose(root, ['*.doc', 'doc'])).codes).toEqual([]);
    expect((await choose(root, ['README', '*.doc', '-x*.doc', '-xdoc'])).codes).toEqual([]);
    await expect(choose(root, ['*.bak'])).rejects.toMatchObject({
      code: 'NO_FILES',
      hint: expect.stringMatching(/-r/),
    });
  });

  it('drops a leading / or .. with one notice', async () => {
    const root = treeOf(TREE);
    const above = await choose(join(root, 'doc/old'), ['../../a.doc', '../../READ*']);
    expect(above).toMatchObject({ paths: ['README', 'a.doc'], codes: ['leading-path', 'folders-left-out'].sort() });
    const absolute = await choose(root, [join(root, 'doc'), '-xdoc/old', `-x${root}/*/*.bak`, '-xcrush-test-*']);
    expect(absolute.paths).toEqual(['doc/', 'doc/b.DOC'].map((path) => `${root.slice(1)}/${path}`));
    expect(absolute.warnings).toMatchObject([{ level: 'notice', code: 'leading-path' }]);
    expect(await pathsOf(root, [`${root}/doc/*.doc`.toUpperCase().replaceAll('/', '\\')])).toHaveLength(1);
  });

  it('names both files of a clash', async () => {
    const root = treeOf(['one/a', 'two/a', 'three/a/b']);
    const clash = (first, second) => ({ code: 'NAME_CLASH', message: expect.stringMatching(`${first}".*${second}"`) });
    await expect(choose(root, ['one', 'two'], { noPaths: true })).rejects.toMatchObject(clash('one/a', 'two/a'));
    await expect(choose(root, ['one/a', 'three/a/b'], { stripComponents: 1 })).rejects.toMatchObject(
      clash('one/a', 'three/a/b'),
    );
  });
});

describe('the walk', () => {
  it('stores links as links, and follows one only before a /', async () => {
    const root = treeOf({
      'a/b/c': 'c',
      'a/x': 'right',
      x: 'no',
      link: { symlink: 'a/b' },
      gone: { symlink: '\udcff' },
    });
    expect((await choose(root, ['link', 'gone'])).entries).toMatchObject([
      { type: 'symlink', target: '\udcff', size: 0 },
      { type: 'symlink', target: 'a/b' },
    ]);
    expect(await pathsOf(root, ['link/'])).toEqual(['link/', 'link/c']);
    expect((await choose(root, ['link/../x'])).entries).toMatchObject([{ path: 'x', size: 5 }]);
  });

  it('reports loops and dangling links when it follows links', async () => {
    const links = { 'd/up': { symlink: '..' }, self: { symlink: 'self' }, gone: { symlink: 'nowhere' } };
    const { paths, codes } = await choose(treeOf({ 'd/f': '', ...links }), ['.'], { dereference: true });
    expect({ paths, codes }).toEqual({ paths: ['d/', 'd/f'], codes: ['link-loop', 'file-unreadable', 'link-loop'] });
  });

  it('makes the first of several hard links the file, also in a subset', async () => {
    const root = treeOf({ z: 'data', a: { hardlink: 'z' }, m: { hardlink: 'z' }, other: 'data' });
    const { entries } = await choose(root, ['z', 'other', 'm', 'a']);
    const shape = (list) => list.map(({ path, type, size, target }) => [path, type, size, target].join(' ').trim());
    expect(shape(relinkHardLinks(entries.slice(1)))).toEqual(['m file 4', 'other file 4', 'z hardlink 0 m']);
    expect(shape(entries)).toEqual(['a file 4', 'm hardlink 0 a', 'other file 4', 'z hardlink 0 a']);
  });

  it('tells apart inode numbers that are equal as floating-point numbers', () => {
    const file = (inode) => ({ path: `${inode}`, type: 'file', stamp: { inode, fileSystem: 1n } });
    const entries = [file(9570149211882252n), file(9570149211882253n)];
    expect(relinkHardLinks(entries)).toEqual(entries);
  });

  it('keeps a FIFO and skips a socket', async () => {
    const root = treeOf({ pipe: { fifo: true } });
    const server = createServer().listen(join(root, 'plug'));
    onTestFinished(() => server.close());
    await once(server, 'listening');
    expect(await choose(root, ['.', 'plug'])).toMatchObject({
      entries: [{ path: 'pipe', type: 'fifo' }],
      warnings: [{ level: 'warning', code: 'file-ignored', path: './plug' }],
    });
  });

  it.skipIf(process.platform !== 'linux')('records the numbers of a device', async () => {
    const { entries } = await choose('/dev', ['null']);
    expect(entries).toMatchObject([{ type: 'char-device', device: { major: 1, minor: 3 }, size: 0 }]);
  });

  it.skipIf(!existsSync('/proc/self'))('stays on one file system', async () => {
    const root = treeOf({ other: { symlink: '/proc/self/fdinfo' } });
    const { paths, codes } = await choose(root, ['.'], { oneFileSystem: true, dereference: true });
    expect({ paths, codes }).toEqual({ paths: ['other/'], codes: ['xdev'] });
  });

  it.skipIf(process.getuid?.() === 0)('warns of a folder that cannot be read', async () => {
    const root = treeOf(['open', 'shut/secret']);
    chmodSync(join(root, 'shut'), 0);
    expect(await choose(root, [], r)).toMatchObject({ paths: ['open', 'shut/'], warnings: [{ level: 'warning' }] });
  });

  it('never stores the archive, its volumes, its index or work files', async () => {
    const others = ['b.zip.2024', 'b.zip.txt', 'sub/', 'sub/b.zip'];
    const root = treeOf([
      'b.zip',
      'b.zip.001',
      'b.cri',
      '.crush-work-1/x',
      ...others.filter((name) => name !== 'sub/'),
    ]);
    const alias = join(treeOf([]), 'alias');
    symlinkSync(root, alias);
    const never = [join(alias, 'b.zip'), join(alias, 'b.cri')];
    expect(await choose(root, ['.', 'b.zip'], { never })).toMatchObject({ paths: others, codes: [] });
  });

  it('counts what it finds, and stops when told to', async () => {
    const root = treeOf([]);
    for (let n = 0; n < 600; n++) writeFileSync(join(root, `${n}`), '');
    const stop = new AbortController();
    const context = { run: testRun({ signal: stop.signal }), never: [], onFound: () => stop.abort() };
    await expect(select({ cwd: root, choices: [] }, context)).rejects.toMatchObject({ code: 'ABORTED' });
  });
});

describe('asking about each file', () => {
  const ask = (...answers) =>
    pathsOf(treeOf(['a', 'b/1', 'c/1', 'c/2']), [], { ...r, query: async () => answers.shift() ?? 'quit' });

  it('drops refused files with the folders that they leave empty', async () => {
    expect(await ask('yes', 'no', 'no', 'yes')).toEqual(['a', 'c/', 'c/2']);
    expect(await ask('no', 'all')).toEqual(['b/', 'b/1', 'c/', 'c/1', 'c/2']);
    expect(await ask('yes', 'none')).toEqual(['a']);
  });

  it('fails on quit, and when all are refused', async () => {
    await expect(ask('yes', 'quit')).rejects.toMatchObject({ code: 'ABORTED' });
    await expect(ask('none')).rejects.toMatchObject({ code: 'NO_FILES' });
  });
});
