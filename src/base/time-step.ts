import { NS_PER_SECOND } from './entry.ts';

const STEPS = [2n * NS_PER_SECOND, NS_PER_SECOND, NS_PER_SECOND / 100n];
/** Node sets no time more finely than this. */
export const FINEST_STEP_NS = 1000n;

/** The coarsest clock, of those that disks and formats have, that could have given all these times. */
export function timeStepOf(...timesNs: bigint[]): bigint {
  return STEPS.find((step) => timesNs.every((time) => time % step === 0n)) ?? FINEST_STEP_NS;
}
