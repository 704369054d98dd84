import type { Entry } from '../base/entry.ts';
import { CrushError, toCrushError } from '../base/errors.ts';
import { failureWarning, type Warning } from '../base/events.ts';
import { byPath } from '../base/names.ts';
import { type Run, throwIfAborted } from '../base/run.ts';
import { withRun } from '../base/session.ts';
import { findArchives } from '../select/archive-patterns.ts';
import { realPath } from '../select/disk.ts';
import { chooseMembers } from '../select/members.ts';
import { readListing } from './list.ts';
import { findArchive } from './open/find.ts';
import { filesOf } from './open/volumes/names.ts';
import type { ChooseOptions } from './options.ts';

export interface SearchOptions extends Omit<ChooseOptions, 'archive' | 'stdin'> {
  /** Names of archives or indexes, and patterns for them. */
  archives: readonly string[];
  /** Called for each archive that could be read, with its matches in path order. */
  onSearched(archive: string, matches: Entry[]): Promise<void>;
}

/** Looks for the chosen members in many archives. One that cannot be read is named in a warning of level `error`. */
export function searchArchives(options: SearchOptions): Promise<{ warnings: Warning[] }> {
  return withRun(options, async (run) => {
    const searched = new Set<string>();
    for (const name of await namesOf(options)) {
      const warn = (warning: Warning): void => run.warn({ ...warning, message: `${name}: ${warning.message}` });
      let found: Awaited<ReturnType<typeof matchesIn>>;
      try {
        // An index leads to its archive, and a volume to its set, so each is searched once.
        const path = realPath(filesOf(await findArchive(name, options.cwd))[0]!);
        if (searched.has(path)) continue;
        searched.add(path);
        found = await matchesIn({ ...options, archive: name }, { ...run, warn });
      } catch (error) {
        throwIfAborted(run.signal);
        run.warn(failureWarning(toCrushError(error, `read "${name}"`), name));
        continue;
      }
      await options.onSearched(found.archive, found.matches);
    }
    return { warnings: run.warnings };
  });
}

async function namesOf({ archives, cwd }: SearchOptions): Promise<string[]> {
  if (archives.length === 0) {
    throw new CrushError('BAD_OPTION', 'no archive is named', { hint: "write uncrush --find PATTERN '*.zip'" });
  }
  // What matches no file may be a name without its extension.
  const stems: string[] = [];
  return [...(await findArchives(archives, cwd, (stem) => stems.push(stem))), ...stems];
}

async function matchesIn(options: ChooseOptions, run: Run): Promise<{ archive: string; matches: Entry[] }> {
  const choice = await chooseMembers(options, run);
  const { archive, entries } = await readListing(options, run);
  for (const entry of entries) choice.learn?.(entry);
  return { archive, matches: entries.filter(choice.wanted).sort(byPath) };
}
