import { dirname } from 'node:path';
import type { Adapter, ProgramEngine } from '../adapter.ts';
import { ExternalEngine, type Reader, type Writer } from './engine.ts';
import { findProgram } from './find.ts';
import { outermost } from './paths.ts';
import { runProcess } from './process.ts';

const banners = new Map<string, Promise<string>>();

/** Any of three programs may be installed as `lha`; run without arguments, each says which it is. */
async function findLha(banner: RegExp): Promise<string | undefined> {
  const program = findProgram('lha');
  if (program === undefined) return undefined;
  const watch = { signal: new AbortController().signal, patienceSeconds: 5, progress: () => '' };
  const printed =
    banners.get(program) ??
    runProcess({ program, args: [], cwd: dirname(program) }, watch).then(({ output }) => output);
  banners.set(program, printed);
  return banner.test(await printed) ? program : undefined;
}

const lhaForUnix: Writer & Reader = {
  find: () => findLha(/^LHa for UNIX/m),
  create(shop, entries) {
    // It would turn names into Shift-JIS. Old versions lack these options, so they are given only where they matter.
    const isAscii = entries.every(({ path, target = '' }) => !/\P{ASCII}/u.test(path + target));
    const options = isAscii ? [] : ['--system-kanji-code=utf8', '--archive-kanji-code=utf8'];
    return shop.run(['aq2o5', ...options, shop.beside(), ...outermost(entries).map((path) => `./${path}`)]);
  },
  extract: (shop) => shop.run(['xq2f', shop.beside()]),
};

/** It is no reader, because it exits with status 0 from a damaged archive. */
const jlha: Writer = {
  find: () => findProgram('jlha') ?? findLha(/^jLHA/m),
  keeps: { types: ['file', 'folder'], modes: false, name: ({ path }) => /^[^\\\P{ASCII}]*$/u.test(path) },
  create: (shop, entries) => shop.run(['aqo5', shop.beside(), ...outermost(entries)]),
};

const lhasa: Reader = {
  find: () => findProgram('lhasa') ?? findLha(/^Lhasa/m),
  extract: (shop) => shop.run(['xqf', shop.beside()]),
};

export function lhaProgram(adapter: Adapter): ProgramEngine {
  return new ExternalEngine(adapter, {
    writers: [lhaForUnix, jlha],
    readers: [lhasa, lhaForUnix],
    howToGet: 'install LHa for UNIX (github.com/jca02266/lha) or jlha-utils; lhasa only reads',
    howToGetReader: 'install lhasa',
  });
}
