import type { Adapter, ProgramEngine } from '../adapter.ts';
import { ExternalEngine, type Writer } from './engine.ts';
import { findProgram } from './find.ts';

const ASC = 1;
const HSC = 2;

const ha: Writer = {
  find: () => findProgram('ha'),
  // It takes each name as a pattern, in which a backslash escapes.
  keeps: { name: ({ path }) => !path.includes('\\') },
  create(shop, entries, effort) {
    // `s` takes links. `d` takes folders, and also stores each one that a path leads through.
    const folders = entries.some(({ type }) => type === 'folder') ? 'd' : '';
    const command = `aqs${folders}${effort === 'fast' ? ASC : HSC}`;
    return shop.run([command, shop.beside(), ...entries.map(({ path }) => path)]);
  },
};

export function haProgram(adapter: Adapter): ProgramEngine {
  const howToGet = 'install ha (github.com/val-khokhlov/ha)';
  return new ExternalEngine(adapter, { writers: [ha], readers: [], howToGet });
}
