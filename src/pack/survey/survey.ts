import type { Analysis, Timing } from '../../base/analysis.ts';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import type { Stages } from '../../base/pack-result.ts';
import { type Effort, type Run, throwIfAborted } from '../../base/run.ts';
import { withRun } from '../../base/session.ts';
import { sum } from '../../base/sum.ts';
import { select } from '../../select/select.ts';
import { checkFit } from '../check.ts';
import type { FormName } from '../contest/candidate.ts';
import { compares, solidWins } from '../contest/contest.ts';
import { plainLoses } from '../contest/plain-form.ts';
import { raceTargets } from '../contest/race.ts';
import { engineFor } from '../engine.ts';
import { type Job, makeRecipe } from '../job.ts';
import type { PackOptions } from '../options.ts';
import type { Target } from '../target.ts';
import { readBack, verify } from '../verify.ts';
import { analyse } from './analyse.ts';
import { withTrial } from './trial.ts';

export interface SurveyOptions extends Omit<PackOptions, 'archive'> {
  /** Whether to find out where the saving comes from, for the first archiver that has a plain form. */
  analyse?: boolean | undefined;
  /** Called again and again while a trial runs. */
  onTrial?: ((trial: { archiver: string; number: number; count: number }) => void) | undefined;
}

export interface Measured extends Timing {
  bytes: number;
  stages: Stages | undefined;
}

/** One archiver at one effort. */
export interface Trial extends Analysis {
  target: Target;
  effort: Effort;
  engine?: 'builtin' | 'program' | undefined;
  plain?: Measured | undefined;
  solid?: Measured | undefined;
  /** What crush would keep. */
  kept?: FormName | undefined;
  plainLoses?: string | undefined;
  failure?: CrushError | undefined;
}

export interface SurveyResult {
  files: number;
  originalBytes: number;
  trials: Trial[];
}

/** Of more than this, `--max` is tried only when it is asked for. */
const MOST_FOR_MAX = 32 * MiB;

/** Packs the files with every usable archiver, one at a time so that the times can be compared, and keeps nothing. */
export function survey(given: SurveyOptions): Promise<SurveyResult> {
  const best = given.best ?? (given.archiver === undefined ? [] : [given.archiver]);
  const options = { ...given, archive: 'archive', best };
  return withRun({ ...options, onWarning: withoutRepeats(options.onWarning) }, async (run) => {
    const targets = await raceTargets(options);
    const onFound = (done: number): void => options.onProgress?.({ stage: 'select', done, total: undefined });
    const recipe = await makeRecipe(await select(options, { run, never: options.never ?? [], onFound }), options);
    const originalBytes = sum(recipe.entries, ({ size }) => size);
    const trials = targets.flatMap((target) =>
      effortsFor(target, originalBytes, options, run).map((effort): Trial => ({ target, effort })),
    );
    let analysing = options.analyse;
    for (const [at, trial] of trials.entries()) {
      const advance = (): void =>
        options.onTrial?.({ archiver: trial.target.adapter.name, number: at + 1, count: trials.length });
      const job = await attempt(trial, { ...recipe, advance }, options, run);
      if (!analysing || !job || !trial.solid || !(trial.plain || targets.length === 1)) continue;
      const known = {
        plainBytes: trial.plain?.bytes ?? null,
        solidBytes: trial.solid.bytes,
        stages: trial.solid.stages,
      };
      Object.assign(trial, await analyse(job, known, run));
      analysing = false;
    }
    if (!trials.some(({ kept }) => kept)) throw trials[0]?.failure ?? noArchiver();
    const files = sum(recipe.entries, ({ type }) => Number(type === 'file' || type === 'hardlink'));
    return { files, originalBytes, trials };
  });
}

/** A file that cannot be read is met in every trial. */
function withoutRepeats(onWarning: SurveyOptions['onWarning']): SurveyOptions['onWarning'] {
  const said = new Set<string>();
  return (warning) => {
    if (!said.has(warning.message)) onWarning?.(warning);
    said.add(warning.message);
  };
}

function noArchiver(): CrushError {
  return new CrushError('PROGRAM_MISSING', 'no archiver is usable here', { hint: 'see crush --list-archivers' });
}

/** Effort changes a `.cru` far more than any other archive, so it is tried at each. */
function effortsFor({ adapter }: Target, bytes: number, { effort }: SurveyOptions, run: Run): Effort[] {
  if (effort !== undefined || adapter.name !== 'cru') return [effort ?? 'normal'];
  if (bytes <= MOST_FOR_MAX) return ['normal', 'fast', 'max'];
  const message = 'cru --max is usually the smallest, but is left out: it would take long on this much';
  run.warn({ level: 'notice', code: 'max-left-out', message, hint: 'try it with --survey --archiver cru --max' });
  return ['normal', 'fast'];
}

/** Fills in the trial. An archiver that fails does not stop the others. */
async function attempt(
  trial: Trial,
  recipe: Omit<Job, 'target' | 'engine'>,
  options: SurveyOptions,
  run: Run,
): Promise<Job | undefined> {
  const { target, effort } = trial;
  try {
    await checkFit(recipe, target);
    const engine = await engineFor(recipe, target, { ...options, archive: target.name });
    const job: Job = { ...recipe, target, effort, engine };
    trial.engine = engine.kind;
    const solid = await measure('solid', job, run);
    if (compares(job, {})) await measurePlain(trial, job, run);
    const { plain } = trial;
    const plainWins = plain && !trial.plainLoses && !solidWins(solid.bytes, plain.bytes, options.threshold);
    Object.assign(trial, { solid, kept: plainWins ? 'plain' : 'solid' });
    return job;
  } catch (error) {
    throwIfAborted(run.signal);
    trial.failure = toCrushError(error);
    return undefined;
  }
}

async function measurePlain(trial: Trial, job: Job, run: Run): Promise<void> {
  trial.plainLoses = plainLoses(job);
  try {
    trial.plain = await measure('plain', job, run, trial.plainLoses === undefined);
  } catch (error) {
    throwIfAborted(run.signal);
    trial.plainLoses ??= `something (${toCrushError(error).message})`;
  }
}

/** Unpacking is timed without writing files, which would cost every archiver the same. */
function measure(form: FormName, job: Job, run: Run, mustMatch = true): Promise<Measured> {
  const started = performance.now();
  return withTrial(form, job, run, async (candidate, working) => {
    const packed = performance.now();
    const reading = readBack({ archive: candidate.path, archiver: job.target.adapter.name }, job, working);
    await (mustMatch ? verify(candidate, reading, job, working) : reading);
    for (const warning of candidate.manifest.warnings) run.warn(warning);
    return {
      bytes: candidate.bytes,
      stages: candidate.stages,
      packSeconds: Math.round(packed - started) / 1000,
      unpackSeconds: Math.round(performance.now() - packed) / 1000,
    };
  });
}
