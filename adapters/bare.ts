import { readRange } from '../src/base/input.ts';
import { KiB } from '../src/base/limits.ts';
import type { Adapter, Engine } from './adapter.ts';

const engine: Engine = {
  async write(members, output) {
    for await (const member of members) for await (const chunk of member.content()) await output.write(chunk);
  },
  open: async (input) => ({
    async *members() {
      yield { entry: { path: '', type: 'file', size: 0 }, unsized: true, content: () => readRange(input) };
    },
  }),
};

const bare: Omit<Adapter, 'name' | 'window'> = {
  extensions: ['.cru'],
  holds: 'stream',
  keeps: {
    types: ['file'],
    modes: false,
    timeStep: 1,
    timeRange: [0, 0],
    memberBytes: Number.MAX_SAFE_INTEGER,
    commentBytes: 0,
    name: () => false,
  },
  pipes: { write: true, read: true },
  // The stream itself is recognised before any archiver is asked.
  recognizes: () => false,
  builtin: async () => engine,
};

/** The stream with its own codecs, which find all the repeats that they want within a block. */
export const cru: Adapter = { ...bare, name: 'cru', window: () => Number.MAX_SAFE_INTEGER };

/** The stream as it is, ready for a compressor with as small a window as deflate's. */
export const none: Adapter = { ...bare, name: 'none', window: () => 32 * KiB };
