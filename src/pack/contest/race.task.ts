import { adapterNamed, chooseEngine, type EngineChoice } from '../../../adapters/choose.ts';
import { inlinePool } from '../../base/pool.ts';
import type { Run } from '../../base/run.ts';
import { defineTask } from '../../base/task.ts';
import type { Recipe } from '../job.ts';
import type { Target } from '../target.ts';
import { contest, type Outcome, type Rules } from './contest.ts';

export interface Lane {
  recipe: Recipe;
  target: Omit<Target, 'adapter'>;
  archiver: string;
  engine: EngineChoice;
  rules: Pick<Rules, 'compare' | 'threshold' | 'saveSpace' | 'search'>;
  folder: string;
}

export async function runLane(lane: Lane, run: Run): Promise<Outcome & { seconds: number }> {
  const started = performance.now();
  const adapter = adapterNamed(lane.archiver);
  const engine = await chooseEngine(adapter, lane.engine, 'write');
  const outcome = await contest(
    { ...lane.recipe, target: { ...lane.target, adapter }, engine, advance: () => {} },
    lane.rules,
    lane.folder,
    run,
  );
  return { ...outcome, seconds: (performance.now() - started) / 1000 };
}

/** One archiver's whole contest on one thread. It is stopped by ending the worker, so it must start no program. */
export default defineTask('race', (lane: Lane) =>
  runLane(
    {
      ...lane,
      recipe: { ...lane.recipe, summary: { ...lane.recipe.summary, id: Buffer.from(lane.recipe.summary.id) } },
    },
    {
      pool: inlinePool,
      signal: new AbortController().signal,
      tempDir: lane.folder,
      warn: () => {},
    },
  ),
);
