import { posix } from 'node:path';
import type { Adapter, ProgramEngine } from '../adapter.ts';
import { ExternalEngine, type Writer } from './engine.ts';
import { findProgram } from './find.ts';

const ASC = 1;
const HSC = 2;

const ha: Writer = {
  find: () => findProgram('ha'),
  // It takes each name as a pattern, in which a backslash escapes.
  keeps: { name: ({ path }) => !path.includes('\\') },
  async create(shop, entries, effort) {
    // `s` takes links. `d` takes folders, but stores again each one that a path leads through, searching the whole
    // archive every time. So the innermost folders go first, alone.
    const add = async (switches: string, paths: string[]): Promise<void> => {
      if (paths.length > 0) await shop.run([`aq${switches}${effort === 'fast' ? ASC : HSC}`, shop.beside(), ...paths]);
    };
    const folders = entries.filter(({ type }) => type === 'folder').map(({ path }) => path);
    const outer = new Set(folders.map((path) => posix.dirname(path)));
    await add(
      'd',
      folders.filter((path) => !outer.has(path)),
    );
    await add(
      's',
      entries.filter(({ type }) => type !== 'folder').map(({ path }) => path),
    );
  },
};

export function haProgram(adapter: Adapter): ProgramEngine {
  const howToGet = 'install ha (github.com/val-khokhlov/ha)';
  return new ExternalEngine(adapter, { writers: [ha], readers: [], howToGet });
}
