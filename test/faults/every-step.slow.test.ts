import { describe, expect, it } from 'vitest';
import { SCENARIOS } from './scenarios.ts';
import { FAULTS, trialsOf } from './trial.ts';

describe.skipIf(process.platform === 'win32').each(Object.keys(SCENARIOS))('%s', (name) => {
  it.each(Object.keys(FAULTS))('loses nothing to %s at any step', async (fault) => {
    const { stepsFor, failures } = await trialsOf(SCENARIOS[name]);
    expect(await failures(stepsFor(fault).map((step) => [fault, step]))).toEqual([]);
  });
});
