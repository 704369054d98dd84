import { type ChosenEngine, chooseEngine } from '../../adapters/choose.ts';
import type { Rewriting } from './contest/candidate.ts';
import { compares } from './contest/contest.ts';
import { plainLoses } from './contest/plain-form.ts';
import type { Recipe } from './job.ts';
import type { PackOptions } from './options.ts';
import type { Target } from './target.ts';

/** Under `auto` a preferred program gives way to the built-in engine where only that can do what is asked. */
export async function engineFor(
  recipe: Recipe & Rewriting,
  target: Target,
  options: PackOptions,
): Promise<ChosenEngine> {
  const { adapter } = target;
  const choice = options.engine ?? 'auto';
  const mayGiveWay = choice === 'auto' && adapter.builtin !== undefined;
  // Programs store the clock, the time zone and the order of a listing.
  const chosen = await chooseEngine(adapter, mayGiveWay && recipe.reproducible ? 'builtin' : choice, 'write');
  const makesPlain = recipe.only ? recipe.only === 'plain' : compares({ target }, options);
  if (!mayGiveWay || chosen.kind === 'builtin' || !makesPlain) return chosen;
  const builtin = await chooseEngine(adapter, 'builtin', 'write');
  if (recipe.entries.length > (adapter.programMembers ?? Number.POSITIVE_INFINITY)) return builtin;
  const loses = (engine: ChosenEngine): boolean =>
    plainLoses({ ...recipe, target, engine, advance: () => {} }) !== undefined;
  return loses(chosen) && !loses(builtin) ? builtin : chosen;
}
