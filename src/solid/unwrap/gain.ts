import { constants, inflateRawSync } from 'node:zlib';
import { KiB } from '../../base/limits.ts';
import type { Settings } from '../../codecs/deflate-model/settings.ts';
import { mayUnwrap } from './estimate.ts';

// Rules of thumb for whether opening a stream pays. No reader depends on them.

/** A smaller stream saves less than its piece costs. */
export const SMALLEST_STREAM = 12;
/** Up to this size a stream is opened even if deflate did little for it: its like may be in other files. */
const SMALL_STREAM = 32 * KiB;
/** An encoder that tries no more candidates than this leaves much for any codec to gain. */
const HASTY_CHAIN = 8;

/** The most bytes of recipe that opening a stream of `size` bytes is likely to repay. */
export type Gain = (size: number, encoder: Settings, strongCodec: boolean) => number;

/** A stream gains by starting in the company of others, by a better codec, and if its encoder was hasty. */
export const usualGain: Gain = (size, encoder, strongCodec) => {
  const share = (strongCodec ? 0.16 : 0.02) + (encoder.chain <= HASTY_CHAIN ? 0.1 : 0);
  return 8 + Math.min(size * 0.2, 500) + size * share;
};

/** Pictures learn little from each other. */
export const pictureGain: Gain = (size, encoder, strongCodec) => {
  const share = (strongCodec ? 0.08 : 0.01) + (encoder.chain <= HASTY_CHAIN ? 0.05 : 0);
  return 24 + size * share;
};

/** Whether a large stream holds what was compressed before, and is no container that could be opened in turn. */
export function holdsNoise(stream: Buffer, contentSize: number): boolean {
  if (stream.length <= SMALL_STREAM || contentSize > stream.length * 1.1 || contentSize < stream.length * 0.9)
    return false;
  try {
    return !mayUnwrap(inflateRawSync(stream.subarray(0, KiB), { finishFlush: constants.Z_SYNC_FLUSH }));
  } catch {
    return true;
  }
}
