import { join } from 'node:path';
import type { Run } from '../../base/run.ts';
import { makeWorkFolder } from '../../base/work-folder.ts';
import { buildCandidate, type Candidate, type FormName } from '../contest/candidate.ts';
import type { Job } from '../job.ts';
import { fitted } from '../pack.ts';

/** Makes an archive that lasts only while `look` runs. */
export async function withTrial<T>(
  form: FormName,
  job: Job,
  run: Run,
  look: (candidate: Candidate, run: Run) => T | Promise<T>,
): Promise<T> {
  const folder = await makeWorkFolder(run.tempDir);
  const options = { archive: job.target.name, choices: [], effort: job.effort };
  const working = { ...fitted(run, job.entries, options), tempDir: folder.path };
  try {
    return await look(await buildCandidate(form, job, join(folder.path, form), working), working);
  } finally {
    folder.remove();
  }
}
