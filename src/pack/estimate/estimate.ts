import { chooseEngine } from '../../../adapters/choose.ts';
import { CrushError } from '../../base/errors.ts';
import type { Progress, Warning } from '../../base/events.ts';
import { MiB } from '../../base/limits.ts';
import { inlinePool } from '../../base/pool.ts';
import type { Run } from '../../base/run.ts';
import { withRun } from '../../base/session.ts';
import { sum } from '../../base/sum.ts';
import { checkFit, checkOptions } from '../check.ts';
import { writeForm } from '../contest/candidate.ts';
import { compares, solidWins } from '../contest/contest.ts';
import { plainLoses } from '../contest/plain-form.ts';
import type { Job } from '../job.ts';
import type { PackOptions } from '../options.ts';
import { previewRecipe } from '../preview.ts';
import { resolveTarget, type Target } from '../target.ts';
import { extrapolate, type Prediction } from './extrapolate.ts';
import { countingOutput, timed } from './trial.ts';

export interface Estimate {
  archive: string;
  archiver: string;
  files: number;
  originalBytes: number;
  /** How much of the files was packed on trial. */
  sampledBytes: number;
  estimatedBytes: number;
  estimatedSeconds: number;
  warnings: Warning[];
}

/** Up to this, a sample would be most of the files. */
const PACKED_WHOLE = 2 * MiB;
const BYTES_PER_ENTRY = 256;

/** Predicts what `pack` would come to, and writes nothing. */
export function estimate(options: PackOptions, snapshot?: string): Promise<Estimate> {
  return withRun(options, async (run) => {
    const target = resolveTarget(options);
    checkEstimable(options, target);
    const [recipe, selecting] = await timed(() => previewRecipe(options, snapshot, run));
    await checkFit(recipe, target);
    const { entries } = recipe;
    const originalBytes = sum(entries, ({ size }) => size);
    let done = 0;
    const advance = (stage: Progress['stage'], bytes: number): void => {
      if (stage !== 'scan') return;
      done += bytes;
      options.onProgress?.({ stage, done, total: originalBytes });
    };
    const job = { ...recipe, target, advance, engine: await chooseEngine(target.adapter, 'builtin', 'write') };
    const small = originalBytes + entries.length * BYTES_PER_ENTRY <= PACKED_WHOLE;
    const { bytes, seconds, sampledBytes } = await (small
      ? packWhole(job, options, { ...run, pool: inlinePool })
      : extrapolate(job, compares(job, options), run));
    return {
      archive: target.name,
      archiver: target.adapter.name,
      files: sum(entries, ({ type }) => Number(type === 'file' || type === 'hardlink')),
      originalBytes,
      sampledBytes,
      estimatedBytes: Math.round(bytes),
      estimatedSeconds: selecting + seconds,
      warnings: run.warnings,
    };
  });
}

function checkEstimable(options: PackOptions, target: Target): void {
  // Nothing is written, so standard output is as good as a file.
  checkOptions(options, { ...target, path: target.path ?? target.name });
  const refuse = (when: unknown, message: string, hint: string): void => {
    if (when) throw new CrushError('BAD_OPTION', `--estimate ${message}`, { hint });
  };
  refuse(options.best, 'is for one archiver', 'leave out --best, or use --survey');
  refuse(options.search !== undefined, 'cannot know how long -f will search', 'leave out -f');
  refuse(!target.adapter.builtin, `writes nothing, so it cannot run ${target.adapter.name}`, 'choose another archiver');
}

async function packWhole(job: Job, options: PackOptions, run: Run): Promise<Prediction> {
  const [bytes, seconds] = await timed(async () => {
    const solid = await writeForm('solid', job, countingOutput(), run);
    for (const warning of solid.manifest.warnings) run.warn(warning);
    if (!compares(job, {}) || options.compare === false || plainLoses(job) !== undefined) return solid.bytes;
    const plain = await writeForm('plain', job, countingOutput(), run);
    return solidWins(solid.bytes, plain.bytes, options.threshold) ? solid.bytes : plain.bytes;
  });
  return { bytes, seconds, sampledBytes: sum(job.entries, ({ size }) => size) };
}
