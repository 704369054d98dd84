import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { chooseEngine } from '../../../adapters/choose.ts';
import { hasCode } from '../../base/errors.ts';
import type { Contender } from '../../base/pack-result.ts';
import type { Run } from '../../base/run.ts';
import type { Job } from '../job.ts';
import type { PackOptions } from '../options.ts';
import { readBack, verify } from '../verify.ts';
import { buildCandidate, type Candidate, discard, type Rewriting } from './candidate.ts';
import { contest, type Outcome } from './contest.ts';

/** An archive that is ready for its name. */
export interface Produced extends Outcome {
  job: Job;
  race?: Contender[] | undefined;
}

export async function verifyCandidate(candidate: Candidate, job: Job, options: PackOptions, run: Run): Promise<void> {
  if (options.verify === false) return;
  const from = { archive: candidate.path, archiver: job.target.adapter.name };
  await verify(candidate, readBack(from, job, run, candidate.manifest.stored), job, run);
}

/** Holds the contest in `folder`, and reads the winner back. */
export async function produce(job: Job, options: PackOptions, folder: string, run: Run): Promise<Produced> {
  try {
    return await contestAndVerify(job, options, folder, run);
  } catch (error) {
    const { adapter } = job.target;
    const mayTakeOver = job.engine.kind === 'program' && options.engine !== 'program' && adapter.builtin;
    if (!mayTakeOver || !hasCode(error, 'PROGRAM_FAILED', 'PROGRAM_MISSING', 'VERIFY_FAILED')) throw error;
    const message = `the built-in ${adapter.name} engine took over from the program: ${error.message}`;
    run.warn({ level: 'notice', code: 'engine-fallback', message });
    const engine = await chooseEngine(adapter, 'builtin', 'write');
    return contestAndVerify({ ...job, engine }, options, subfolder(folder, 'builtin'), run);
  }
}

async function decide(job: Job & Rewriting, options: PackOptions, folder: string, run: Run): Promise<Outcome> {
  if (job.only !== 'plain') return contest(job, job.only ? { ...options, compare: false } : options, folder, run);
  const winner = await buildCandidate('plain', job, join(folder, 'plain'), run);
  return { winner, solidBytes: 0, plainBytes: winner.bytes, stages: undefined };
}

async function contestAndVerify(
  job: Job & Rewriting,
  options: PackOptions,
  folder: string,
  run: Run,
): Promise<Produced> {
  const outcome = await decide(job, options, folder, run);
  try {
    await verifyCandidate(outcome.winner, job, options, run);
    return { ...outcome, job };
  } catch (error) {
    discard(outcome.winner);
    if (job.only || outcome.winner.form !== 'plain' || !hasCode(error, 'VERIFY_FAILED')) throw error;
    // Promise 3, for a loss that the archiver did not declare.
    const solid = await contestAndVerify(job, { ...options, compare: false }, subfolder(folder, 'again'), run);
    return { ...solid, plainBytes: outcome.plainBytes, plainLoses: `something (${error.message})` };
  }
}

export function subfolder(folder: string, name: string): string {
  mkdirSync(join(folder, name));
  return join(folder, name);
}
