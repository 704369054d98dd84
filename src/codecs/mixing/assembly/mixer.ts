// Two layers. Each of the two mixers in the first weighs the inputs by the sum of three weight sets, each chosen
// by a context of its own; the second layer weighs the two results.
import { FINAL_WEIGHTS, INPUTS, P, WEIGHT_SET_BYTES, WEIGHTS } from './layout';
import { clampLogit, squash } from './logistic';

const SETS_PER_SELECTOR: u32 = 1024;

let inputBytes: u32 = 0;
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
let steps = 0;

export function initMixer(inputs: i32): void {
  inputBytes = 2 * inputs;
  for (let at: u32 = 0; at < SETS_PER_SELECTOR * WEIGHT_SET_BYTES; at += 2) {
    store<i16>(setAt(0, 0) + at, 2000 + P(3));
    store<i16>(setAt(3, 0) + at, 2000 + P(3));
  }
  for (let at: u32 = 0; at < 2048; at += 4) store<i32>(FINAL_WEIGHTS + at, 1 << 15);
}

function setAt(selector: u32, choice: u32): u32 {
  return WEIGHTS + (selector * SETS_PER_SELECTOR + choice) * WEIGHT_SET_BYTES;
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

function sumLanes(sums: v128): i32 {
  const halves = i32x4.add(sums, i32x4.shuffle(sums, sums, 2, 3, 0, 1));
  return i32x4.extract_lane(halves, 0) + i32x4.extract_lane(halves, 1);
}

/** The logit that the next bit is a 1. */
export function mix(finalChoice: u32): i32 {
  let first = i32x4.splat(0);
  let second = i32x4.splat(0);
  const a = set0,
    b = set1,
    c = set2,
    d = set3,
    e = set4,
    f = set5,
    count = inputBytes;
  for (let at: u32 = 0; at < count; at += 16) {
    const inputs = v128.load(at, INPUTS);
    const firstWeights = i16x8.add_sat_s(i16x8.add_sat_s(v128.load(a + at), v128.load(b + at)), v128.load(c + at));
    const secondWeights = i16x8.add_sat_s(i16x8.add_sat_s(v128.load(d + at), v128.load(e + at)), v128.load(f + at));
    first = i32x4.add(first, i32x4.dot_i16x8_s(inputs, firstWeights));
    second = i32x4.add(second, i32x4.dot_i16x8_s(inputs, secondWeights));
  }
  firstLogit = clampLogit(sumLanes(first) >> 15);
  secondLogit = clampLogit(sumLanes(second) >> 15);
  finalSet = FINAL_WEIGHTS + 8 * finalChoice;
  finalLogit = clampLogit((firstLogit * load<i32>(finalSet) + secondLogit * load<i32>(finalSet, 4)) >> 16);
  return finalLogit;
}

function nudge(weights: u32, change: v128): void {
  v128.store(weights, i16x8.add_sat_s(v128.load(weights), change));
}

export function trainMixer(bit: i32): void {
  const target = bit << 16;
  const error = target - squash(finalLogit);
  if (abs(error) < 64 + P(4)) return;
  store<i32>(finalSet, load<i32>(finalSet) + ((error * firstLogit + (1 << (16 + P(5)))) >> (17 + P(5))));
  store<i32>(finalSet, load<i32>(finalSet, 4) + ((error * secondLogit + (1 << (16 + P(5)))) >> (17 + P(5))), 4);
  const rate = 24 + P(6) + ((64 + P(7)) << (14 + P(8))) / ((1 << (14 + P(8))) + steps);
  steps += i32(steps < 1 << 28);
  const firstError = i16x8.splat(i16(((target - squash(firstLogit)) * rate) >> 8));
  const secondError = i16x8.splat(i16(((target - squash(secondLogit)) * rate) >> 8));
  const a = set0,
    b = set1,
    c = set2,
    d = set3,
    e = set4,
    f = set5,
    count = inputBytes;
  for (let at: u32 = 0; at < count; at += 16) {
    const inputs = v128.load(at, INPUTS);
    const firstChange = i16x8.q15mulr_sat_s(inputs, firstError);
    const secondChange = i16x8.q15mulr_sat_s(inputs, secondError);
    nudge(a + at, firstChange);
    nudge(b + at, firstChange);
    nudge(c + at, firstChange);
    nudge(d + at, secondChange);
    nudge(e + at, secondChange);
    nudge(f + at, secondChange);
  }
}
