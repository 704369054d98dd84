import { CrushError } from '../src/base/errors.ts';
import type { Input } from '../src/base/input.ts';
import type { Chunks } from '../src/base/member.ts';
import { type Run, throwIfAborted } from '../src/base/run.ts';
import type { Adapter, Engine, WriteSettings } from './adapter.ts';

/** A format that holds one stream of bytes, and nothing about it. */
export interface Compressor {
  compress(content: Chunks, settings: WriteSettings): AsyncIterable<Buffer>;
  /** Reads the input once, in order. It gives all that it can decode before it throws. */
  decompress(input: Input, run: Run): AsyncIterable<Buffer>;
}

type Description = Pick<Adapter, 'name' | 'extensions' | 'window' | 'recognizes'>;

export function compressorAdapter(description: Description, load: () => Promise<Compressor>): Adapter {
  return {
    ...description,
    holds: 'stream',
    keeps: {
      types: ['file'],
      modes: false,
      timeStep: Number.POSITIVE_INFINITY,
      timeRange: [0, 0],
      memberBytes: Number.MAX_SAFE_INTEGER,
      commentBytes: 0,
      name: () => false,
    },
    pipes: { write: true, read: true },
    builtin: async () => engineOf(description.name, await load()),
  };
}

function engineOf(name: string, { compress, decompress }: Compressor): Engine {
  return {
    async write(members, output, settings) {
      let count = 0;
      for await (const member of members) {
        if (++count > 1) throw new CrushError('DOES_NOT_FIT', `${name} holds only one stream`);
        throwIfAborted(settings.signal);
        for await (const chunk of compress(member.content(), settings)) await output.write(chunk);
      }
    },
    open: async (input, settings) => ({
      async *members() {
        yield {
          entry: { path: 'stream', type: 'file', size: 0 },
          unsized: true,
          content: () => decompress(input, settings),
        };
      },
    }),
  };
}
