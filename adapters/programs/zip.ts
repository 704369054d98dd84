import type { Adapter, ProgramEngine } from '../adapter.ts';
import { DOS_TIME_RANGE } from '../lzh-family/limits.ts';
import { ExternalEngine, type Reader, type Writer } from './engine.ts';
import { findProgram } from './find.ts';

const LEVELS = { fast: '-1', normal: '-9', max: '-9' };

const zip: Writer = {
  find: () => findProgram('zip'),
  // Zip 3.0 garbles a DEL character.
  keeps: { timeStep: 2, timeRange: DOS_TIME_RANGE, name: ({ path }) => !path.includes('\x7f') },
  create(shop, entries, effort) {
    // Without the `./`, a file called `-` would mean standard input.
    const list = shop.list(entries.map(({ path }) => `./${path}`));
    return shop.run(['-q', LEVELS[effort], '-X', '-y', '-nw', shop.beside(), '-@'], { stdin: shop.path(list) });
  },
};

const unzip: Reader = {
  find: () => findProgram('unzip'),
  extract: (shop) => shop.run(['-qo', shop.beside()]),
};

export function zipProgram(adapter: Adapter): ProgramEngine {
  return new ExternalEngine(adapter, {
    writers: [zip],
    readers: [unzip],
    howToGet: 'install zip (Info-ZIP)',
    howToGetReader: 'install unzip (Info-ZIP)',
  });
}
