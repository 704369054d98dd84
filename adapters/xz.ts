import { TUNING } from '../src/codecs/streams/tuning.ts';
import { compressorAdapter } from './compressor.ts';

export const xz = compressorAdapter(
  {
    name: 'xz',
    extensions: ['.xz'],
    window: (effort) => TUNING.lzma2[effort].window,
    recognizes: (head) => head.toString('hex', 0, 6) === 'fd377a585a00',
  },
  () => import('../src/codecs/streams/xz.ts'),
);
