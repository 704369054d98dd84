import { KiB, MiB } from '../../base/limits.ts';
import { sum } from '../../base/sum.ts';
import { defineTask } from '../../base/task.ts';
import type { ContentKind } from '../../codecs/content-kind.ts';
import { classify } from '../../solid/classify.ts';
import { openSource, type Source, whyUnreadable } from '../../solid/source-file.ts';
import { mayUnwrap } from '../../solid/unwrap/estimate.ts';
import { addFeatures, type Grain, grainFor, openedRoughly } from './features.ts';

export interface Stretch extends Source {
  offset: number;
  length: number;
}

/** Content that compresses alike, and is sampled by itself. */
export type Stratum = ContentKind | 'wrapped';

export interface StretchScan {
  stratum: Stratum;
  /** Its length once it has been opened. */
  bytes: number;
  features: number;
}

export interface FeatureRequest {
  stretches: Stretch[];
  grain: Grain;
  unwrap: boolean;
}

/** A file that can be unwrapped is looked at whole, if it is no larger than this. */
export const WRAPPED_BYTES = 4 * MiB;

export function readStretch(stretch: Stretch): Buffer {
  const file = openSource(stretch);
  try {
    const bytes = Buffer.allocUnsafe(stretch.length);
    return bytes.subarray(0, file.read(bytes, stretch.offset));
  } finally {
    file.close();
  }
}

/** For each stretch, what it holds or why it cannot be read; and the features of all, joined. */
export default defineTask(
  'scan-features',
  ({ stretches, grain, unwrap }: FeatureRequest): { scans: (StretchScan | string)[]; features: Int32Array } => {
    const found: number[] = [];
    const scan = (stretch: Stretch): StretchScan => {
      const bytes = readStretch(stretch);
      const wrapped = unwrap && stretch.length === stretch.stamp.size && mayUnwrap(bytes);
      const parts = wrapped ? openedRoughly(bytes) : [bytes];
      const before = found.length;
      const isProgram =
        stretch.offset > 0 && classify(readStretch({ ...stretch, offset: 0, length: KiB })) === 'executable';
      const stratum = wrapped ? 'wrapped' : isProgram ? 'executable' : classify(bytes);
      for (const part of parts) addFeatures(part, grainFor(stratum, grain), found);
      return { stratum, bytes: sum(parts, ({ length }) => length), features: found.length - before };
    };
    const scans = stretches.map((stretch) => {
      try {
        return scan(stretch);
      } catch (error) {
        return whyUnreadable(error);
      }
    });
    return { scans, features: Int32Array.from(found) };
  },
);
