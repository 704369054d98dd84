// Two layers. Each of the two mixers in the first weighs the inputs by the sum of three weight sets, each chosen
// by a context of its own; the second layer weighs the two results. Training also corrects the inputs themselves,
// which is how the features of histories and matches are learned. An input is a logit in 1024ths.
import { FINAL_WEIGHTS, INPUTS, WEIGHTS } from './layout';
import { clampLogit, squash } from './logistic';

const SETS_PER_SELECTOR: u32 = 1024;
/** In 32768ths. */
const FIRST_WEIGHT = 2000;
/** An error under this many 65536ths teaches too little to be worth the time. */
const NEGLIGIBLE_ERROR = 656;
const MAX_LESSONS = 1 << 28;

let setBytes: u32 = 0;
let set0: u32 = 0;
let set1: u32 = 0;
let set2: u32 = 0;
let set3: u32 = 0;
let set4: u32 = 0;
let set5: u32 = 0;
let finalSet: u32 = 0;
let firstLogit = 0;
let secondLogit = 0;
let finalLogit = 0;
let lessons = 0;
let weightRate = 0;
let featureRate = 0;

export function initMixer(inputs: i32): void {
  setBytes = 2 * inputs;
  for (let at: u32 = 0; at < SETS_PER_SELECTOR * setBytes; at += 2) {
    store<i16>(setAt(0, 0) + at, FIRST_WEIGHT);
    store<i16>(setAt(3, 0) + at, FIRST_WEIGHT);
  }
  for (let at: u32 = 0; at < 256 * 8; at += 4) store<i32>(FINAL_WEIGHTS + at, 1 << 15);
}

function setAt(selector: u32, choice: u32): u32 {
  return WEIGHTS + (selector * SETS_PER_SELECTOR + choice) * setBytes;
}

export function chooseFirstWeights(a: u32, b: u32, c: u32): void {
  set0 = setAt(0, a);
  set1 = setAt(1, b);
  set2 = setAt(2, c);
}

export function chooseSecondWeights(a: u32, b: u32, c: u32): void {
  set3 = setAt(3, a);
  set4 = setAt(4, b);
  set5 = setAt(5, c);
}

function sumSets(a: u32, b: u32, c: u32): v128 {
  return i16x8.add_sat_s(i16x8.add_sat_s(v128.load(a), v128.load(b)), v128.load(c));
}

function sumLanes(sums: v128): i32 {
  const halves = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** The probability that the next bit is a 1. */
export function mix(finalChoice: u32): i32 {
  let first = i32x4.splat(0);
  let second = i32x4.splat(0);
  for (let at: u32 = 0; at < setBytes; at += 16) {
    const inputs = v128.load(at, INPUTS);
    first = i32x4.add(first, i32x4.dot_i16x8_s(inputs, sumSets(set0 + at, set1 + at, set2 + at)));
    second = i32x4.add(second, i32x4.dot_i16x8_s(inputs, sumSets(set3 + at, set4 + at, set5 + at)));
  }
  firstLogit = clampLogit(sumLanes(first) >> 17);
  secondLogit = clampLogit(sumLanes(second) >> 17);
  finalSet = FINAL_WEIGHTS + 8 * finalChoice;
  finalLogit = clampLogit((firstLogit * load<i32>(finalSet) + secondLogit * load<i32>(finalSet, 4)) >> 16);
  return squash(finalLogit);
}

/** Returns whether it learned anything, and so changed the inputs. */
export function trainMixer(bit: i32): bool {
  const target = bit << 16;
  const error = target - squash(finalLogit);
  if (abs(error) < NEGLIGIBLE_ERROR) return false;
  if ((lessons & 255) === 0) lowerRates();
  lessons += i32(lessons < MAX_LESSONS);
  store<i32>(finalSet, load<i32>(finalSet) + ((error * firstLogit + (1 << 17)) >> 18));
  store<i32>(finalSet, load<i32>(finalSet, 4) + ((error * secondLogit + (1 << 17)) >> 18), 4);
  trainFirstLayer(
    i16x8.splat(i16(((target - squash(firstLogit)) * weightRate) >> 10)),
    i16x8.splat(i16(((target - squash(secondLogit)) * (weightRate - 8)) >> 10)),
    i16x8.splat(i16((error * featureRate) >> 16)),
  );
  return true;
}

function lowerRates(): void {
  weightRate = 20 + (164 << 13) / ((1 << 13) + lessons);
  featureRate = 120 + (700 << 16) / ((1 << 16) + lessons);
}

function trainFirstLayer(firstError: v128, secondError: v128, featureError: v128): void {
  for (let at: u32 = 0; at < setBytes; at += 16) {
    const inputs = v128.load(at, INPUTS);
    const a = set0 + at;
    const b = set1 + at;
    const c = set2 + at;
    const d = set3 + at;
    const e = set4 + at;
    const f = set5 + at;
    const influence = i16x8.add_sat_s(sumSets(a, b, c), sumSets(d, e, f));
    v128.store(at, i16x8.add_sat_s(inputs, i16x8.q15mulr_sat_s(influence, featureError)), INPUTS);
    const firstChange = i16x8.q15mulr_sat_s(inputs, firstError);
    const secondChange = i16x8.q15mulr_sat_s(inputs, secondError);
    nudge(a, firstChange);
    nudge(b, firstChange);
    nudge(c, firstChange);
    nudge(d, secondChange);
    nudge(e, secondChange);
    nudge(f, secondChange);
  }
}

function nudge(weights: u32, change: v128): void {
  v128.store(weights, i16x8.add_sat_s(v128.load(weights), change));
}
