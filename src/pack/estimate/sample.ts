import { KiB } from '../../base/limits.ts';
import { sum } from '../../base/sum.ts';
import { whyUnreadable } from '../../solid/source-file.ts';
import { addFeatures, grainFor, openedRoughly } from './features.ts';
import { FINEST_SPACING, NoveltyCounter, type Piece, type Reach } from './novelty.ts';
import { readStretch, type Stratum, type Stretch } from './scan-features.task.ts';

export interface Sample {
  stretches: Stretch[];
  /** As for a piece, but counted within the sample. */
  novelty: number;
  bytes: number;
}

/** Neighbours are taken together, because they are what a file is compressed with. */
const WINDOW_NOVELTY = 32 * KiB;
const STEP = 16 * KiB;
/** Content that mostly repeats itself ends a window after this many times its due. */
const MOST_BYTES_PER_NOVELTY = 16;

/** Takes about `wanted` of the pieces' novelty, from places that are spread evenly over it. */
export function drawSample(all: readonly Piece[], wanted: number, reach: Reach): Sample {
  const pieces = all.filter(({ novelty }) => novelty > 0);
  const total = sum(pieces, ({ novelty }) => novelty);
  const windows = total <= wanted ? 1 : Math.ceil(wanted / WINDOW_NOVELTY);
  const counter = new NoveltyCounter(reach);
  const sample: Sample = { stretches: [], novelty: 0, bytes: 0 };
  let [passed, opened, due] = [0, 0, 0];
  const nextWindow = (): number =>
    total <= wanted ? 0 : ((opened + 0.5) * (total - wanted)) / windows + (opened * wanted) / windows;
  const isOwed = (): boolean => sample.novelty < due && sample.bytes < MOST_BYTES_PER_NOVELTY * due;
  for (const piece of pieces) {
    for (const stretch of stepsOf(piece)) {
      passed += (piece.novelty * stretch.length) / piece.length;
      for (; opened < windows && passed > nextWindow(); opened++) due += wanted / windows;
      if (isOwed()) take(stretch, piece.stratum, counter, sample);
    }
  }
  return sample;
}

function* stepsOf({ source, stamp, offset, length, stratum }: Piece): Generator<Stretch> {
  const step = stratum === 'wrapped' ? length : STEP;
  for (let at = 0; at < length; at += step)
    yield { source, stamp, offset: offset + at, length: Math.min(step, length - at) };
}

function take(stretch: Stretch, stratum: Stratum, counter: NoveltyCounter, sample: Sample): void {
  let bytes: Buffer;
  try {
    bytes = readStretch(stretch);
  } catch (error) {
    whyUnreadable(error);
    return;
  }
  const parts = stratum === 'wrapped' ? openedRoughly(bytes) : [bytes];
  const grain = grainFor(stratum, { spacing: FINEST_SPACING, width: counter.reach.width });
  const features: number[] = [];
  for (const part of parts) addFeatures(part, grain, features);
  const length = sum(parts, (part) => part.length);
  sample.novelty += FINEST_SPACING * counter.count(features, length);
  sample.bytes += length;
  const last = sample.stretches.at(-1);
  if (last?.source === stretch.source && last.offset + last.length === stretch.offset) last.length += stretch.length;
  else sample.stretches.push(stretch);
}
