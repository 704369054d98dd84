import type { Adapter, ProgramEngine } from '../adapter.ts';
import { ExternalEngine, type Writer } from './engine.ts';
import { findProgram } from './find.ts';

const LEVELS = { fast: '-m3', normal: '-jm', max: '-jm' };

const arj: Writer = {
  find: () => findProgram('arj'),
  // Its list file has no way to spell these.
  keeps: { name: ({ path }) => !/[\\\0-\x1f]|^ | $/.test(path) },
  create(shop, entries, effort) {
    // Only the last part of a path is a pattern.
    const list = shop.list(entries.map(({ path }) => path.replace(/[*?[](?=[^/]*$)/g, '[$&]')));
    // -a1 takes folders and links, and -p matches whole paths. Without -jf, which keeps paths as they are given,
    // ARJ 3.10 spins for ever on one that begins with a dot.
    const options = ['-+', '-y', '-i', LEVELS[effort], '-a1', '-p', '-jf'];
    return shop.run(['a', ...options, shop.beside(), `!${shop.beside(list)}`]);
  },
};

export function arjProgram(adapter: Adapter): ProgramEngine {
  return new ExternalEngine(adapter, { writers: [arj], readers: [], howToGet: 'install arj' });
}
