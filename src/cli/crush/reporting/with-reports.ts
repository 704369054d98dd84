import type { Command, Mode } from '../../command.ts';
import type { ReportSettings } from '../options/reports.ts';

/** Gives `--report` to every mode. A mode need only return a result that `rowsOf` knows. */
export function withReports(command: Command<ReportSettings>): Command<ReportSettings> {
  return { ...command, modes: command.modes.map(reporting), defaultMode: reporting(command.defaultMode) };
}

function reporting(mode: Mode<ReportSettings>): Mode<ReportSettings> {
  if (['help', 'version', 'completions'].includes(mode.option ?? '')) return mode;
  return {
    ...mode,
    load: async () => ({
      async run(settings, context) {
        if (settings.report === undefined) return (await mode.load()).run(settings, context);
        return (await import('./run-reported.ts')).runReported(mode, settings.report, settings, context);
      },
    }),
  };
}
