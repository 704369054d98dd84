// Between probabilities, in 65536ths, and logits, ln(p / (1 - p)) in 256ths.
import { SQUASH, STRETCH } from './layout';

const MAX_LOGIT = 3071;
/** e ** (-1 / 256), in units of 2 ** -32. */
const DECAY: u64 = 4278222805;

export function initLogistic(): void {
  const one: u64 = 1 << 32;
  for (let logit = 0, power = one; logit <= MAX_LOGIT; logit++, power = (power * DECAY) >> 32) {
    const low = max(i32(((power << 17) / (one + power) + 1) >> 1), 1);
    store<u16>(SQUASH + 2 * (MAX_LOGIT - logit), low);
    store<u16>(SQUASH + 2 * (MAX_LOGIT + logit), 65536 - low);
  }
  for (let step = 0, logit = -MAX_LOGIT; step < 4096; step++) {
    while (squash(logit) < step * 16 + 8) logit++;
    store<i16>(STRETCH + 2 * step, logit);
  }
}

export function clampLogit(logit: i32): i32 {
  return max(min(logit, MAX_LOGIT), -MAX_LOGIT);
}

export function squash(logit: i32): i32 {
  return load<u16>(2 * (logit + MAX_LOGIT), SQUASH);
}

/** The logit of a probability that is given in 32 bits. */
export function stretch(probability: u32): i32 {
  return load<i16>((probability >> 20) << 1, STRETCH);
}
