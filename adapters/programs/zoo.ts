import type { Adapter, ProgramEngine } from '../adapter.ts';
import { ExternalEngine, type Writer } from './engine.ts';
import { findProgram } from './find.ts';

const zoo: Writer = {
  find: () => findProgram('zoo'),
  // It passes over any file that is called like the archive.
  keeps: { name: ({ path }) => !/(^|\/)a\.zoo$/.test(path) },
  create(shop, entries) {
    const list = shop.list(entries.map(({ path }) => path));
    return shop.run(['ahqI', shop.beside()], { stdin: shop.path(list) });
  },
};

export function zooProgram(adapter: Adapter): ProgramEngine {
  const howToGet = 'install zoo (github.com/troglobit/zoo)';
  return new ExternalEngine(adapter, { writers: [zoo], readers: [], howToGet });
}
