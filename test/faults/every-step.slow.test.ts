import { describe, expect, it } from 'vitest';
import { SCENARIOS } from './scenarios.ts';
import { FAULTS, trialsOf } from './trial.ts';

describe.skipIf(process.platform === 'win32').each(Object.keys(SCENARIOS))('%s', (name) => {
  it.each(SCENARIOS[name].faults ?? Object.keys(FAULTS))('loses nothing to %s at any step', async (fault) => {
    const { stepsFor, failures } = await trialsOf(SCENARIOS[name]);
    expect(stepsFor(fault)).not.toEqual([]);
    expect(await failures(stepsFor(fault).map((step) => [fault, step]))).toEqual([]);
  });
});
