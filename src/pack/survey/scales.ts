import { adapterNamed, chooseEngine } from '../../../adapters/choose.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import type { Run } from '../../base/run.ts';
import type { FormName } from '../contest/candidate.ts';
import { compares } from '../contest/contest.ts';
import type { Job } from '../job.ts';
import { withTrial } from './trial.ts';

/** Tells how large an archive of some of a job's entries is. */
export interface Scales {
  plain(entries: SourceEntry[]): Promise<number>;
  solid(entries: SourceEntry[], change?: Pick<Job, 'tuning' | 'shareChunks'>): Promise<number>;
}

/** A `.cru` is weighed against plain ZIP, as under `-c`. */
export async function scalesFor(job: Job, run: Run): Promise<Scales> {
  const adapter = adapterNamed('zip');
  const rival = compares(job, {})
    ? job
    : { ...job, target: { ...job.target, adapter }, engine: await chooseEngine(adapter, 'builtin', 'write') };
  const weigh = (form: FormName, trial: Job): Promise<number> =>
    withTrial(form, trial, run, ({ bytes, manifest }) => {
      if (manifest.warnings.length === 0) return bytes;
      throw new CrushError('SOURCE_CHANGED', 'some files have changed or cannot be read');
    });
  return {
    plain: (entries) => weigh('plain', { ...rival, entries }),
    solid: (entries, change) => weigh('solid', { ...job, entries, ...change }),
  };
}
