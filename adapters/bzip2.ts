import { compressorAdapter } from './compressor.ts';

/** It sees nothing outside a block, so on average half a block back. */
const BLOCK_BYTES = 900_000;

export const bzip2 = compressorAdapter(
  {
    name: 'bzip2',
    extensions: ['.bz2'],
    window: () => BLOCK_BYTES / 2,
    recognizes: (head) => /^425a683[1-9](314159265359|177245385090)/.test(head.toString('hex', 0, 10)),
  },
  () => import('../src/codecs/streams/bzip2.ts'),
);
