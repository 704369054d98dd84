import { KiB } from '../src/base/limits.ts';
import { compressorAdapter } from './compressor.ts';

export const gzip = compressorAdapter(
  {
    name: 'gzip',
    extensions: ['.gz'],
    window: () => 32 * KiB,
    recognizes: (head) => head.toString('hex', 0, 3) === '1f8b08',
  },
  () => import('../src/codecs/streams/gzip.ts'),
);
