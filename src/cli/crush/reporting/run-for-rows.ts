import type { Recipe } from '../../../pack/job.ts';
import { isPackResult, packRow, type ReportRow, rowsOf } from '../../../report/rows.ts';
import type { Mode, ModeContext, Outcome } from '../../command.ts';
import type { ReportSettings } from '../options/reports.ts';

/** Runs a mode and gives its rows. If it packed one archive, `analyse` adds where the saving came from. */
export async function runForRows(
  mode: Mode<ReportSettings>,
  settings: ReportSettings,
  context: ModeContext<ReportSettings>,
  analyse: boolean,
): Promise<{ outcome: Outcome; rows: ReportRow[] | undefined }> {
  let recipe: Recipe | undefined;
  const adjust = async (seen: Recipe): Promise<Recipe> => {
    recipe = seen;
    return seen;
  };
  const watched = analyse && mode.takesArchive ? { ...settings, adjust } : settings;
  const outcome = await (await mode.load()).run(watched, context);
  if (!recipe || !isPackResult(outcome)) return { outcome, rows: rowsOf(outcome) };
  const { analyseRun } = await import('../../../pack/survey/analyse.ts');
  const { terminal } = context;
  if (!terminal.settings.quiet) terminal.screen.status(() => 'Measuring for the report');
  const { signal, onWarning } = terminal.watch();
  return { outcome, rows: [packRow(outcome, await analyseRun(recipe, outcome, { ...settings, signal, onWarning }))] };
}
