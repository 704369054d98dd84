import type { SourceEntry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import { byPath } from '../base/names.ts';
import type { Run } from '../base/run.ts';
import { readChoices } from './choices.ts';
import { workingFolder } from './disk.ts';
import { exclusionByName, ownFileTest } from './exclusions.ts';
import { gather } from './gather.ts';
import { relinkHardLinks } from './hard-links.ts';
import { metadataOverrides } from './metadata.ts';
import { namer, refuseClashes, withoutRepeats } from './naming.ts';
import { askAboutEach, dateFilter } from './narrow.ts';
import type { SelectOptions } from './options.ts';
import type { Walk } from './walk.ts';

export { relinkHardLinks };

export interface SelectContext {
  run: Pick<Run, 'signal' | 'warn'>;
  /** Absolute paths that are not to be stored, each with its volumes `PATH.001` and so on. */
  never: readonly string[];
  onFound?: ((count: number) => void) | undefined;
}

/** What the options choose from the disk: in path order, and each stored path once. */
export async function select(options: SelectOptions, context: SelectContext): Promise<SourceEntry[]> {
  const { run, onFound } = context;
  const cwd = workingFolder(options.cwd);
  const name = namer(options, run);
  const byDate = dateFilter(options);
  const override = metadataOverrides(options);
  const wishes = await readChoices(options.choices, { cwd, encoding: options.encoding, signal: run.signal });

  const excluded = exclusionByName(wishes, options, cwd);
  const walk = await gather(wishes, { options, run, excluded, isOwnFile: ownFileTest(context.never), onFound });
  const leftOut = reportLeftOut(walk, run);
  const named = walk.entries.map(name).filter((entry) => entry !== undefined);
  const dated = byDate(withoutRepeats(named.sort(byPath)));
  const chosen = options.query ? await askAboutEach(dated, options.query, run) : dated;

  if (chosen.length === 0) {
    const hint = leftOut ? 'pass -r to include subfolders' : 'check the names, exclusions and dates';
    throw new CrushError('NO_FILES', 'there are no files to store', { hint });
  }
  refuseClashes(chosen, options);
  onFound?.(chosen.length);
  return relinkHardLinks(chosen.map(override));
}

const FOLDERS_SHOWN = 3;

function reportLeftOut(walk: Walk, run: SelectContext['run']): boolean {
  const names = new Map(walk.leftOut.map(({ source, name }) => [source, name]));
  if (names.size > 0) for (const { source } of walk.entries) names.delete(source);
  if (names.size === 0) return false;
  const shown = [...names.values()].slice(0, FOLDERS_SHOWN).map((name) => `"${name}"`);
  const list = shown.join(', ') + (names.size > FOLDERS_SHOWN ? ', ...' : '');
  const message = `${names.size === 1 ? '1 folder was' : `${names.size} folders were`} left out: ${list}`;
  run.warn({ level: 'notice', code: 'folders-left-out', message, hint: 'pass -r to include subfolders' });
  return true;
}
