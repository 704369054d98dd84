import { TUNING } from '../src/codecs/streams/tuning.ts';
import { compressorAdapter } from './compressor.ts';

export const zstd = compressorAdapter(
  {
    name: 'zstd',
    extensions: ['.zst'],
    window: (effort) => TUNING.zstd[effort].window,
    // A frame, or a skippable one, with which pzstd begins.
    recognizes: (head) => /^(28b52ffd|5.2a4d18)/.test(head.toString('hex', 0, 4)),
  },
  () => import('../src/codecs/streams/zstd.ts'),
);
