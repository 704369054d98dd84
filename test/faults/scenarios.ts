import { noise, prose } from '../support/data.ts';

const file = (data, mtime = 1e9) => ({ data, mtime, mode: 0o640 });
const OLDER = { a: file(prose(900, 9), 9e8), gone: file(prose(800, 8)) };
const SOURCES = { a: file(prose(3000, 1)), 'sub/b': file(prose(3001, 1)) };
const ALIKE = { ...SOURCES, c: file(prose(3002, 1)) };
const within = (folder, tree) =>
  Object.fromEntries(Object.entries(tree).map(([path, node]) => [`${folder}/${path}`, node]));

/**
 * A command, and what it finds: the files of `disk`, and an `older` archive as [name, tree, options]. Only with
 * `replaces` may what the older archive holds be given up, for a new one. `only` and `faults` narrow the trials.
 */
export const SCENARIOS = {
  crush: { line: 'crush -y x.zip tree', disk: within('tree', SOURCES), older: ['x.zip', OLDER], replaces: true },
  '-m': {
    line: 'crush -y -m x.cru tree',
    disk: within('tree', { ...SOURCES, link: { symlink: 'a', mtime: 1e9 } }),
    older: ['x.cru', OLDER],
    replaces: true,
  },
  '--update': {
    line: 'crush --update -y -m x.zip tree',
    disk: within('tree', SOURCES),
    older: ['x.zip', OLDER, { compare: false }],
  },
  '--update of a file that spans blocks': {
    line: 'crush --update --block-size 4K x.cru tree',
    disk: { 'tree/a': file(noise(5000)) },
    older: ['x.cru', OLDER],
    only: /^(open|read) tree\/a /,
    faults: ['EIO', 'EACCES'],
  },
  '--convert': { line: 'crush --convert -y x.zip', disk: {}, older: ['x.zip', ALIKE, { threshold: 100 }] },
  uncrush: {
    line: 'uncrush -o x.zip',
    disk: within('tree', OLDER),
    older: ['x.zip', { ...SOURCES, link: { symlink: 'a', mtime: 1e9 }, twin: { hardlink: 'a' } }],
  },
};
