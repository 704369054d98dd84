import { join } from 'node:path';
import { MiB } from '../../base/limits.ts';
import { inlinePool } from '../../base/pool.ts';
import type { Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { makeWorkFolder } from '../../base/work-folder.ts';
import { buildCandidate, type Candidate, type FormName } from '../candidate.ts';
import type { Job } from '../job.ts';

/** Makes an archive that lasts only while `look` runs. */
export async function withTrial<T>(
  form: FormName,
  job: Job,
  run: Run,
  look: (candidate: Candidate, run: Run) => T | Promise<T>,
): Promise<T> {
  const folder = await makeWorkFolder(run.tempDir);
  // As in a real run, a small job does not wait for workers to start.
  const small = job.effort !== 'max' && sum(job.entries, ({ size }) => size + 256) <= MiB;
  const working = { ...run, tempDir: folder.path, pool: small ? inlinePool : run.pool };
  try {
    return await look(await buildCandidate(form, job, join(folder.path, form), working), working);
  } finally {
    folder.remove();
  }
}
