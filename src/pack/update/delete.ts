import type { ChangeResult } from '../../base/change-result.ts';
import { CrushError } from '../../base/errors.ts';
import { withRun } from '../../base/session.ts';
import { chooseMembers } from '../../select/members.ts';
import { reportUnmatched } from '../../unpack/choose.ts';
import { findArchive } from '../../unpack/open/find.ts';
import type { PackOptions } from '../options.ts';
import { applyChange, refuseStandardStreams, withChanging } from './changing.ts';

/** `--delete`: removes the members that the pathspecs choose, as they would for uncrush. */
export function deleteMembers(options: PackOptions): Promise<ChangeResult> {
  const started = performance.now();
  return withRun(options, async (run) => {
    checkRequest(options);
    const choice = await chooseMembers(options, run);
    return withChanging(await findArchive(options.archive, options.cwd), options, run, async (changing) => {
      const entries = [...changing.old.entries.values()];
      for (const entry of entries) choice.learn?.(entry);
      const gone = new Set(entries.filter((entry) => choice.wanted(entry)).map(({ path }) => path));
      reportUnmatched(choice, gone.size > 0, run);
      if (gone.size === 0 || gone.size === entries.length) {
        throw new CrushError(
          'NO_FILES',
          `that would delete ${gone.size === 0 ? 'nothing' : 'everything'} in the archive`,
          {
            hint: 'it was left as it is; list it with uncrush -v',
          },
        );
      }
      const { result } = await applyChange(changing, { gone, fresh: [] }, run);
      const seconds = (performance.now() - started) / 1000;
      return { ...result, added: 0, replaced: 0, removed: gone.size, seconds, warnings: run.warnings };
    });
  });
}

function checkRequest(options: PackOptions): void {
  const refuse = (when: unknown, message: string, hint: string): void => {
    if (when) throw new CrushError('BAD_OPTION', message, { hint });
  };
  refuseStandardStreams(options);
  refuse(
    !options.choices.some(({ kind }) => kind === 'pathspec' || kind === 'response-file' || kind === 'files-from'),
    '--delete needs the names of the members to delete',
    'write crush --delete ARCHIVE PATHSPEC...',
  );
  refuse(
    options.dateRanges?.length || options.newerMtime || options.query,
    '--delete chooses members by name alone',
    'leave out the dates and -Q',
  );
}
