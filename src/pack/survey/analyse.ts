import { adapterNamed, chooseEngine } from '../../../adapters/choose.ts';
import type { Analysis } from '../../base/analysis.ts';
import { toCrushError } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import type { PackResult } from '../../base/pack-result.ts';
import { type Effort, type Run, throwIfAborted } from '../../base/run.ts';
import type { RunOptions } from '../../base/run-options.ts';
import { withRun } from '../../base/session.ts';
import { sum } from '../../base/sum.ts';
import type { Job, Recipe } from '../job.ts';
import { measureTypes } from './file-types.ts';
import { sampleOf, weightOf } from './sample.ts';
import { type Known, measureSavings } from './savings.ts';
import { scalesFor } from './scales.ts';

/** The most that is packed again, up to eight times. Of more, a sample is taken. */
const AFFORDABLE: Record<Effort, number> = { fast: 32 * MiB, normal: 8 * MiB, max: MiB };

/** Where a finished run's saving came from. `recipe` is what it was given. */
export async function analyseRun(recipe: Recipe, result: PackResult, options: RunOptions): Promise<Analysis> {
  const { archive: name, archiver, stream, deleted, search, kept } = result;
  // A mode that changes an archive has packed other files than those that it selected.
  if (sum(recipe.entries, ({ size }) => size) !== result.originalBytes) return {};
  if (deleted !== undefined) return { types: await measureTypes(recipe.entries, 0) };
  const adapter = adapterNamed(archiver);
  const engine = await chooseEngine(adapter, result.engine, 'write');
  const advance: Job['advance'] = (stage) => options.onProgress?.({ stage, done: 0, total: undefined });
  const job: Job = { ...recipe, target: { name, path: undefined, adapter, stream }, engine, advance };
  const plainBytes = kept === 'existing' ? null : result.plainBytes;
  const known = { plainBytes, solidBytes: search?.firstBytes ?? result.solidBytes, stages: result.stages };
  const analysis = await withRun(options, (run) => analyse(job, known, run));
  // Most of what -f tries is other orders.
  if (analysis.savings) analysis.savings.order += known.solidBytes - result.solidBytes;
  return analysis;
}

/** A report is worth having without this, so a failure is only a notice. */
export async function analyse(job: Job, known: Known, run: Run): Promise<Analysis> {
  const most = AFFORDABLE[job.effort];
  try {
    const scales = await scalesFor(job, { ...run, warn: () => {} });
    const sample = sampleOf(job.entries, most);
    const tellsEnough = sample === job.entries || weightOf(sample) > most / 2;
    const savings = tellsEnough ? await measureSavings(job, sample, known, scales, run.signal) : undefined;
    return { savings, types: await measureTypes(job.entries, most, scales) };
  } catch (error) {
    throwIfAborted(run.signal);
    const why = toCrushError(error, 'read the files again').message;
    run.warn({ level: 'notice', code: 'no-analysis', message: `the report does not break the saving down: ${why}` });
    return { types: await measureTypes(job.entries, 0) };
  }
}
