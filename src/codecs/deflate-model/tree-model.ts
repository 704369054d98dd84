import { DISTANCES, max, min, RUN_ORDER, runExtraBits, shortestRun, sign, type Trees } from './alphabet.ts';
import { AS_PREDICTED, type BitCoder, checkRecipe, codeChange } from './bit-coder.ts';
import { SLOT_CODE_LENGTH, SLOT_RUN, SLOT_TREE_COUNT } from './contexts.ts';
import { huffmanLengths } from './huffman.ts';
import { TIES_SHALLOW } from './settings.ts';

/** Codes a dynamic block's header against the one that its symbol counts predict. A reader passes no `actual`. */
export function codeTrees(coder: BitCoder, counts: Int32Array, ties: number, actual: Trees | [] = []): Trees {
  const [realLengths, realLiteralCount, realDistanceCount, realRuns, realRunLengths, realRunLengthCount] = actual;
  const literals = codeLengths(coder, counts.slice(0, DISTANCES), 15, ties, realLengths);
  const distances = codeLengths(coder, counts.slice(DISTANCES), 15, ties, realLengths?.slice(DISTANCES));
  const literalCount = codeCount(coder, literals, 257, realLiteralCount);
  const distanceCount = codeCount(coder, distances, 1, realDistanceCount);
  const listed = literals.slice(0, literalCount).concat(distances.slice(0, distanceCount));
  // zlib ends a run where the distances begin; most others do not.
  const runs = codeRuns(coder, listed, ties === TIES_SHALLOW ? literalCount : 0, realRuns);
  const runCounts = new Int32Array(RUN_ORDER.length);
  for (const run of runs) runCounts[run & 31]!++;
  const runLengths = codeLengths(coder, runCounts, 7, ties, realRunLengths);
  const inOrder = RUN_ORDER.map((symbol) => runLengths[symbol]!);
  const runLengthCount = codeCount(coder, inOrder, 4, realRunLengthCount);
  return [literals.concat(distances), literalCount, distanceCount, runs, runLengths, runLengthCount];
}

function codeLengths(coder: BitCoder, counts: Int32Array, limit: number, ties: number, actual?: number[]): number[] {
  const lengths = huffmanLengths(counts, limit, ties);
  if (coder === AS_PREDICTED) return lengths;
  for (let symbol = 0, before = 0, missed = 0; symbol < lengths.length; symbol++) {
    const predicted = lengths[symbol]!;
    // zopfli and 7-Zip even out neighbouring lengths, so that they form runs.
    const kind = predicted ? 3 + sign(before - predicted) : +(before > 0);
    before = codeChange(coder, SLOT_CODE_LENGTH + kind * 2 + missed, predicted, actual?.[symbol] ?? 0);
    checkRecipe(before >= 0 && before <= limit);
    lengths[symbol] = before;
    missed = +(before !== predicted);
  }
  return lengths;
}

/** How many of the lengths the header lists: as a rule, up to the last that is not 0. */
function codeCount(coder: BitCoder, lengths: number[], least: number, actual = 0): number {
  let needed = lengths.length;
  while (needed > least && !lengths[needed - 1]) needed--;
  const count = codeChange(coder, SLOT_TREE_COUNT, needed, actual);
  checkRecipe(count >= needed && count <= lengths.length);
  return count;
}

function codeRuns(coder: BitCoder, listed: number[], border: number, actual?: number[]): number[] {
  const runs: number[] = [];
  for (let at = 0; at < listed.length; ) {
    const length = listed[at]!;
    let same = 1;
    while (listed[at + same] === length && at + same !== border) same++;
    const repeats = at !== border && listed[at - 1] === length;
    const predicted = same < 3 ? length : length === 0 ? (same < 11 ? 17 : 18) : repeats ? 16 : length;
    const run = actual?.[runs.length] ?? 0;
    // A plain length counts as 15 here, next to the run symbols.
    const slot = SLOT_RUN + +(predicted > 15);
    const kind = codeChange(coder, slot, max(predicted, 15), max(run & 31, 15));
    const least = shortestRun(kind);
    const most = least + (1 << runExtraBits(kind)) - 1;
    const count = kind > 15 ? codeChange(coder, SLOT_RUN + 2, min(same, most), run >> 5) : 1;
    checkRecipe(kind >= 15 && kind <= 18 && count >= least && count <= most);
    runs.push((kind > 15 ? kind : length) + count * 32);
    at += count;
  }
  return runs;
}
