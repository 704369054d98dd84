// A byte that sums up the bits seen in a context: how many zeros, how many ones, and which came last.
// States are numbered by rising total, so a lower number is a history that costs less to lose.
import { NEXT_STATE, STATE_COUNTS } from './layout';
import { stretch } from './logistic';

/** The most that one count may reach, by the other count. */
const CEILINGS = memory.data<u8>([40, 20, 12, 8, 6, 5]);
const MAX_TOTAL = 40;

let stateCount = 0;

export function initBitHistories(): void {
  for (let total = 0; total <= MAX_TOTAL; total++) {
    for (let ones = 0; ones <= total; ones++) {
      const zeros = total - ones;
      if (!isAllowed(zeros, ones)) continue;
      if (zeros > 0 || total === 0) store<u16>(STATE_COUNTS + 2 * stateCount++, describe(zeros, ones, 0));
      if (ones > 0) store<u16>(STATE_COUNTS + 2 * stateCount++, describe(zeros, ones, 1));
    }
  }
  for (let state = 0; state < stateCount; state++) {
    store<u8>(NEXT_STATE + state, follow(zerosOf(state), onesOf(state), 0));
    store<u8>(NEXT_STATE + 256 + state, follow(onesOf(state), zerosOf(state), 1));
  }
}

export function nextState(state: u32, bit: i32): u32 {
  return load<u8>((bit << 8) + state, NEXT_STATE);
}

/** What the mixer is told of a history before it has learned better: a logit, and above it a leaning. */
export function firstFeatures(state: i32): u32 {
  const zeros = zerosOf(state);
  const ones = onesOf(state);
  const probability = ((10 * ones + 3) << 12) / (10 * (zeros + ones) + 6);
  const lastSign = state === 0 ? 0 : (i32(load<u16>(STATE_COUNTS + 2 * state)) >> 12) * 2 - 1;
  const leaning = ((3 * (probability - 2048)) >> 1) + lastSign * (zeros && ones ? 800 : 1600);
  return ((4 * stretch(probability << 20)) & 0xffff) | (leaning << 16);
}

function isAllowed(a: i32, b: i32): bool {
  return min(a, b) <= 5 && max(a, b) <= i32(load<u8>(CEILINGS + min(a, b)));
}

function describe(zeros: i32, ones: i32, last: i32): i32 {
  return zeros | (ones << 6) | (last << 12);
}

function zerosOf(state: i32): i32 {
  return load<u16>(STATE_COUNTS + 2 * state) & 63;
}

function onesOf(state: i32): i32 {
  return (load<u16>(STATE_COUNTS + 2 * state) >> 6) & 63;
}

/** The state after `bit`, which had been seen `agreeing` times. A surprise discounts the opposite count. */
function follow(agreeing: i32, opposite: i32, bit: i32): i32 {
  let same = agreeing + 1;
  let other = opposite > 2 ? (opposite + 3) >> 1 : opposite;
  while (!isAllowed(same, other)) {
    if (other > same) other--;
    else if (other < 2) same--;
    else {
      same = (same * (other - 1) + (other >> 1)) / other;
      other--;
    }
  }
  const wanted = bit ? describe(other, same, 1) : describe(same, other, 0);
  let state = 0;
  while (i32(load<u16>(STATE_COUNTS + 2 * state)) !== wanted) state++;
  return state;
}
