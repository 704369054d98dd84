import { TUNING } from '../src/codecs/streams/tuning.ts';
import { compressorAdapter } from './compressor.ts';

export const brotli = compressorAdapter(
  {
    name: 'brotli',
    extensions: ['.br'],
    window: (effort) => TUNING.brotli[effort].window,
    // It has no signature.
    recognizes: () => false,
  },
  () => import('../src/codecs/streams/brotli.ts'),
);
