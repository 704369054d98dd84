import { seesFar, type Tuning } from './settings.ts';

/** A step away from a tuning; undefined where it leads nowhere. */
type Move = (from: Tuning) => Partial<Tuning> | undefined;

const FINER_ANCHORS: Move = ({ anchorBits }) => (anchorBits > 1 ? { anchorBits: anchorBits - 1 } : undefined);
const SHORTER_REPEATS: Move = ({ minRepeat }) =>
  minRepeat > 16 ? { minRepeat: Math.round(minRepeat * 0.75) } : undefined;
const LONGER_REPEATS: Move = ({ minRepeat }) =>
  minRepeat < 1024 ? { minRepeat: Math.round(minRepeat * 1.4) } : undefined;
const FINER_FEATURES: Move = ({ featureBits }) =>
  featureBits > 2 ? { order: 'similar', featureBits: featureBits - 1 } : undefined;
const KEEP_TO_PATHS: Move = ({ minShared }) =>
  minShared < 0.8 ? { order: 'similar', minShared: minShared + 0.15 } : undefined;
const LEAVE_PATHS: Move = ({ minShared }) =>
  minShared > 0 ? { order: 'similar', minShared: Math.max(0, minShared - 0.15) } : undefined;
const BY_PATH: Move = () => ({ order: 'path' });
const BY_NAME: Move = () => ({ order: 'name' });
const UNWRAP: Move = () => ({ unwrap: true });

/** Likeliest first, since the search gives up after a few failures. */
function movesFor(window: number, ordersOnly: boolean): Move[] {
  const near = [FINER_FEATURES, LEAVE_PATHS, BY_PATH];
  const orders = [...(seesFar(window) ? near.reverse() : near), KEEP_TO_PATHS, BY_NAME];
  if (ordersOnly) return orders;
  const repeats = [SHORTER_REPEATS, LONGER_REPEATS, FINER_ANCHORS];
  return [UNWRAP, ...(seesFar(window) ? orders : [...repeats, ...orders])];
}

/**
 * Hill climbing: yields tunings to try, and is told whether each was the best so far. A step that pays is taken
 * again. When no step is left, the order is started from other files.
 */
export function* nextTuning(
  start: Tuning,
  space: { window: number; ordersOnly: boolean },
): Generator<Tuning, void, boolean> {
  const tried = new Set([JSON.stringify(start)]);
  let best = start;
  for (let seed = 1; ; seed++) {
    for (const move of [
      ...movesFor(space.window, space.ordersOnly),
      (): Partial<Tuning> => ({ order: 'similar', seed }),
    ]) {
      for (;;) {
        const tuning = { ...best, ...move(best) };
        const key = JSON.stringify(tuning);
        if (tried.has(key)) break;
        tried.add(key);
        if (!(yield tuning)) break;
        best = tuning;
      }
    }
  }
}
