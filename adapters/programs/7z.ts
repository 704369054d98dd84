import type { Adapter, ProgramEngine } from '../adapter.ts';
import { UNIX_TIME_RANGE } from '../lzh-family/limits.ts';
import { ExternalEngine, type Reader, type Writer } from './engine.ts';
import { findProgram } from './find.ts';
import { outermost } from './paths.ts';

const LEVELS = { fast: '-mx1', normal: '-mx5', max: '-mx9' };

const sevenZip: Writer & Reader = {
  find: () => findProgram('7zz', '7z', '7za'),
  keeps: { timeStep: 1, timeRange: UNIX_TIME_RANGE },
  create(shop, entries, effort) {
    // In quotes, because it trims each line; -spd turns wildcards off, and -snl stores links as links.
    const list = shop.list(outermost(entries).map((path) => `"${path}"`));
    const options = ['-t7z', LEVELS[effort], '-y', '-bso0', '-bsp1', '-snl', '-spd', '-scsUTF-8'];
    return shop.run(['a', ...options, shop.beside(), `@${shop.beside(list)}`]);
  },
  extract: (shop) => shop.run(['x', '-y', '-bso0', '-bsp1', shop.beside()]),
};

export function sevenZipProgram(adapter: Adapter): ProgramEngine {
  return new ExternalEngine(adapter, {
    writers: [sevenZip],
    readers: [sevenZip],
    howToGet: 'install 7-Zip (7zz, 7z or 7za)',
    // It writes nothing until a whole block is packed.
    patienceSeconds: 300,
  });
}
