import type { Timing } from '../../../base/analysis.ts';
import { CrushError } from '../../../base/errors.ts';
import { type Measured, survey, type Trial } from '../../../pack/survey/survey.ts';
import { surveysIn } from '../../../report/advice.ts';
import { formatOf } from '../../../report/files/formats.ts';
import { statusLine } from '../../../report/progress-line.ts';
import { rowTables } from '../../../report/row-tables.ts';
import { makeRow, type ReportRow } from '../../../report/rows.ts';
import { printable } from '../../../report/text.ts';
import { processArguments } from '../../arguments/process-arguments.ts';
import { readWords } from '../../arguments/words.ts';
import type { ModeContext, Outcome } from '../../command.ts';
import type { ReportSettings } from '../options/reports.ts';
import { eachFileQuestion } from '../questions.ts';
import { commandFor } from '../survey-command.ts';

interface Surveyed extends Outcome {
  rows: ReportRow[];
  /** Command lines. */
  smallest: string | undefined;
  modest: string | undefined;
}

export async function run(settings: ReportSettings, context: ModeContext<ReportSettings>): Promise<Surveyed> {
  const { terminal, command } = context;
  if (settings.move) {
    throw new CrushError('BAD_OPTION', '--survey keeps no archive, so -m cannot delete the files', {
      hint: 'leave out -m',
    });
  }
  const { trials, ...content } = await survey({
    ...settings,
    ...terminal.watch(),
    never: [...(settings.never ?? []), ...terminal.out.files],
    query: eachFileQuestion(settings, terminal),
    analyse: settings.report !== undefined && formatOf(settings.report).analyses,
    onTrial({ archiver, number, count }) {
      const parts = [`Trying ${printable(archiver)}`, `${number} of ${count}`];
      if (!settings.quiet) terminal.screen.status((style) => statusLine(parts, style.width));
    },
  });
  const words = readWords(command, processArguments(), (word) => !settings.operands.includes(word));
  const subject = settings.operands.join(' ') || '.';
  const rows = trials.map((trial) => makeRow(subject, { ...content, ...factsOf(trial, commandFor(trial, words)) }));
  terminal.screen.clearStatus();
  if (!settings.json) await terminal.out.print(rowTables(rows, terminal.out.style));
  const advice = surveysIn(rows)[0]?.advice;
  return {
    rows,
    smallest: advice?.smallest.survey.command,
    modest: advice?.modest.survey.command,
    warnings: terminal.warnings,
  };
}

function factsOf(trial: Trial, command: string): Partial<ReportRow> {
  const { target, effort, plain, solid, kept, failure, plainLoses, savings, types } = trial;
  const archiver = target.adapter.name;
  const label = effort === 'normal' ? archiver : `${archiver} --${effort}`;
  const winner = kept && trial[kept];
  return {
    archiver,
    engine: trial.engine ?? null,
    plainBytes: plain?.bytes ?? null,
    solidBytes: solid?.bytes ?? null,
    archiveBytes: winner?.bytes ?? null,
    seconds: winner?.packSeconds ?? null,
    kept: kept ?? null,
    failed: failure !== undefined,
    note: failure?.message ?? (plainLoses ? `plain would lose ${plainLoses}` : null),
    survey: { label, command, plain: timingOf(plain), solid: timingOf(solid) },
    savings,
    types,
  };
}

function timingOf(measured: Measured | undefined): Timing | null {
  return measured ? { packSeconds: measured.packSeconds, unpackSeconds: measured.unpackSeconds } : null;
}
