import type { Recipe } from '../../../pack/job.ts';
import { statusLine } from '../../../report/progress-line.ts';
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
  // A search has ended, so Ctrl-C means stop again.
  terminal.interrupts.onFirstCtrlC = undefined;
  const onProgress = (): void => {
    if (!settings.quiet) terminal.screen.status(({ width }) => statusLine(['Measuring for the report'], width));
  };
  const { signal, onWarning } = terminal.watch();
  const analysis = await analyseRun(recipe, outcome, { ...settings, signal, onWarning, onProgress });
  return { outcome, rows: [packRow(outcome, analysis)] };
}
