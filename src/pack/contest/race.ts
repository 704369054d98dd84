import { adapterNamed, archiverStatuses, chooseEngine } from '../../../adapters/choose.ts';
import { CrushError, hasCode, toCrushError } from '../../base/errors.ts';
import { mapAhead } from '../../base/map-ahead.ts';
import type { Contender } from '../../base/pack-result.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { checkOptions } from '../check.ts';
import type { Job, Recipe } from '../job.ts';
import type { PackOptions } from '../options.ts';
import { retarget, type Target } from '../target.ts';
import { discard } from './candidate.ts';
import type { Outcome } from './contest.ts';
import { type Produced, subfolder, verifyCandidate } from './produce.ts';
import raceTask, { type Lane, runLane } from './race.task.ts';

/** One for each archiver that is named, or else for each that is usable here and can do what was asked. */
export async function raceTargets(options: PackOptions): Promise<Target[]> {
  const named = [...new Set(options.best?.map((name) => adapterNamed(name).name))];
  const usable = async (): Promise<string[]> =>
    (await archiverStatuses())
      .filter(
        ({ builtin, program }) =>
          (options.engine !== 'program' && builtin) || (options.engine !== 'builtin' && program?.usable),
      )
      .map(({ name }) => name)
      .filter((name) => name !== 'none');
  const targets = (named.length > 0 ? named : await usable()).map((name) => retarget(options, name));
  return targets.filter((target) => {
    try {
      checkOptions({ ...options, best: undefined }, target);
      return named.length > 0 || target.adapter.name !== 'none';
    } catch (error) {
      if (named.length > 0) throw error;
      return false;
    }
  });
}

interface Finisher {
  job: Job;
  outcome: Outcome;
  contender: Contender;
}

/** `--best`: a contest for each target, side by side; the smallest archive that passes its read-back wins. */
export async function race(
  recipe: Recipe,
  targets: Target[],
  options: PackOptions,
  folder: string,
  run: Run,
  advance: Job['advance'],
): Promise<Produced> {
  const contenders: Contender[] = [];
  const finishers: Finisher[] = [];
  let firstFailure: CrushError | undefined;
  const fail = (contender: Contender, error: unknown): void => {
    throwIfAborted(run.signal);
    const failure = toCrushError(error);
    firstFailure ??= failure;
    Object.assign(contender, { solidBytes: null, plainBytes: null, failure: failure.message });
  };
  const enter = async (target: Target): Promise<void> => {
    const { adapter, ...place } = target;
    const kind = options.engine === 'program' || !adapter.builtin ? 'program' : 'builtin';
    const contender: Contender = {
      archiver: adapter.name,
      engine: kind,
      solidBytes: null,
      plainBytes: null,
      seconds: 0,
    };
    contenders.push(contender);
    const { compare, threshold, saveSpace, search } = options;
    try {
      const rules = { compare: adapter.name === 'cru' ? false : compare, threshold, saveSpace, search };
      const lane: Lane = {
        recipe,
        target: place,
        archiver: adapter.name,
        engine: kind,
        rules,
        folder: subfolder(folder, `lane-${contenders.length}`),
      };
      const job = { ...recipe, target, engine: await chooseEngine(adapter, kind, 'write'), advance };
      const { seconds, ...outcome } = await (kind === 'program' ? runLane(lane, run) : run.pool.run(raceTask, lane));
      Object.assign(contender, { solidBytes: outcome.solidBytes, plainBytes: outcome.plainBytes, seconds });
      finishers.push({ job, outcome, contender });
    } catch (error) {
      fail(contender, error);
    }
    advance('pack', sum(recipe.entries, ({ size }) => size) / targets.length);
  };
  for await (const _ of mapAhead(targets, options.saveSpace ? 1 : targets.length, enter));

  const rank = ({ job }: Finisher): number => targets.indexOf(job.target);
  for (const { job, outcome, contender } of finishers.sort(
    (a, b) => a.outcome.winner.bytes - b.outcome.winner.bytes || rank(a) - rank(b),
  )) {
    try {
      await verifyCandidate(outcome.winner, job, options, run);
      return { ...outcome, job, race: contenders };
    } catch (error) {
      if (!hasCode(error, 'VERIFY_FAILED')) throw error;
      discard(outcome.winner);
      fail(contender, error);
    }
  }
  throw (
    firstFailure ??
    new CrushError('PROGRAM_MISSING', 'no archiver is usable here', { hint: 'see crush --list-archivers' })
  );
}
