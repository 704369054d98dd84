import { expect, it } from 'vitest';
import { SCENARIOS } from './scenarios.ts';
import { trialsOf } from './trial.ts';

const WRITE = /^write /;
const COMMIT = /^rename /;

// The first step of each kind; every-step.slow.test.ts takes them all.
it.skipIf(process.platform === 'win32').each([
  ['crush', { EIO: /^fsync /, EACCES: /^readdir /, SIGKILL: COMMIT, SIGINT: WRITE }],
  ['-m', { ENOSPC: WRITE, EIO: /^fsync \. /, EACCES: /^open tree/, SIGKILL: /^rmdir / }],
  ['--update', { ENOSPC: WRITE, EIO: /^stat x\.zip #2/, SIGKILL: COMMIT, SIGINT: WRITE }],
  ['--convert', { ENOSPC: WRITE, EIO: /^read \.crush/, SIGKILL: COMMIT, SIGINT: WRITE }],
  ['uncrush', { ENOSPC: WRITE, EIO: /^close tree/, SIGKILL: WRITE, SIGINT: WRITE }],
])('%s loses nothing to a fault at its main steps', async (name, faults) => {
  const { stepsFor, failures } = await trialsOf(SCENARIOS[name]);
  const trials = Object.entries(faults).map(([fault, kind]) => [
    fault,
    stepsFor(fault).find((step) => kind.test(step)),
  ]);
  expect(await failures(trials)).toEqual([]);
});
