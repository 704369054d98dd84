import type { Run } from '../base/run.ts';
import { select } from '../select/select.ts';
import { ownIndexes } from './commit/write-index.ts';
import { makeRecipe, type Recipe } from './job.ts';
import type { PackOptions } from './options.ts';
import { resolveTarget } from './target.ts';

/** What `pack` would store, under the snapshot if there is one. It writes nothing. */
export async function previewRecipe(given: PackOptions, snapshot: string | undefined, run: Run): Promise<Recipe> {
  const options =
    snapshot === undefined ? given : new (await import('./snapshot/series.ts')).SeriesStep(snapshot, given).options;
  const { path } = resolveTarget(options);
  const never = [...(path ? [path, ...(await ownIndexes(path))] : []), ...(options.never ?? [])];
  const onFound = (done: number): void => options.onProgress?.({ stage: 'select', done, total: undefined });
  const recipe = await makeRecipe(await select(options, { run, never, onFound }), options);
  return (await options.adjust?.(recipe, run)) ?? recipe;
}
