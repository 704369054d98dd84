import { KiB, MiB } from '../base/limits.ts';
import type { Effort } from '../base/run.ts';

export const DEFAULT_BLOCK_SIZE = 64 * MiB;
export const BLOCK_SIZE_RANGE = [4 * KiB, 256 * MiB] as const;

/** The choices that `-f` searches among. None of them changes how a stream is read. */
export interface Tuning {
  order: 'similar' | 'path' | 'name';
  /** One position in 2^n is a feature by which contents are compared. */
  featureBits: number;
  /** The share of its features that a content must have in common with the one before, to leave path order. */
  minShared: number;
  /** 0 starts the order at the first content; others start it elsewhere. */
  seed: number;
  /** The shortest far repeat that is taken out. */
  minRepeat: number;
  /** One position in 2^n is looked up for far repeats. */
  anchorBits: number;
  unwrap: boolean;
}

export interface SolidSettings {
  blockSize: number;
  effort: Effort;
  /** How far back whatever compresses the stream finds repeats by itself. */
  window: number;
  tuning: Tuning;
  /** Whether chunks of large files may stand for one another. */
  shareChunks: boolean;
  /** See `isBulk`. */
  bulk?: boolean | undefined;
}

/** Whether the compressor is of a later generation than deflate. */
export function seesFar(window: number): boolean {
  return window >= MiB;
}

/** With this much for an archiver of deflate's kind, normal effort gives up a few percent for half the time. */
export function isBulk(effort: Effort, window: number, bytes: number): boolean {
  return effort === 'normal' && !seesFar(window) && bytes > DEFAULT_BLOCK_SIZE;
}

export function defaultTuning(effort: Effort, window: number, bytes = 0): Tuning {
  const fast = effort === 'fast';
  const bulk = isBulk(effort, window, bytes);
  return {
    order: fast ? 'path' : 'similar',
    featureBits: bulk ? 7 : 6,
    minShared: seesFar(window) ? 0.3 : 0,
    seed: 0,
    minRepeat: fast || seesFar(window) ? 128 : shortestWorthTaking(window),
    anchorBits: fast || seesFar(window) ? 6 : effort === 'max' ? 2 : bulk ? 4 : 3,
    unwrap: !fast,
  };
}

/** A small window misses more, so shorter repeats pay; a context modeller, with none, predicts short ones well. */
function shortestWorthTaking(window: number): number {
  return window > 0 && window < 16 * KiB ? 24 : 32;
}
