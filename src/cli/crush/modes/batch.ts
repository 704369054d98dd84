import { toCrushError } from '../../../base/errors.ts';
import { failureWarning, type Progress } from '../../../base/events.ts';
import type { Run } from '../../../base/run.ts';
import { withRun } from '../../../base/session.ts';
import { runJobs } from '../../../pack/batch/schedule.ts';
import { formatOf } from '../../../report/files/formats.ts';
import { statusLine } from '../../../report/progress-line.ts';
import { rowTables } from '../../../report/row-tables.ts';
import { makeRow, type ReportRow, type Totals, totalsOf } from '../../../report/rows.ts';
import { printable } from '../../../report/text.ts';
import { counted, formatDuration } from '../../../report/units.ts';
import { placeOf } from '../../../select/text-lines.ts';
import type { ModeContext, Outcome } from '../../command.ts';
import { EXIT, warningStatus } from '../../exit-status.ts';
import type { Terminal } from '../../terminal/terminal.ts';
import { jobTerminal } from '../batch/job-terminal.ts';
import { type BatchJob, readJobs } from '../batch/read-jobs.ts';
import type { ReportSettings } from '../options/reports.ts';
import { runForRows } from '../reporting/run-for-rows.ts';
import { toPackOptions } from '../settings.ts';

/** With the job's line, and the exit status that it would have had alone. */
type JobRow = ReportRow & { line: number; status: number };

interface Batched extends Outcome {
  rows: JobRow[];
  totals: Totals;
}

export async function run(settings: ReportSettings, context: ModeContext<ReportSettings>): Promise<Batched> {
  const { terminal } = context;
  const started = performance.now();
  const jobs = await readJobs(settings, context);
  const results: JobRow[][] = [];
  await withRun({ ...settings, signal: terminal.interrupts.signal }, async (shared) => {
    const scheduled = jobs.map((job, at) => ({
      options: onlyPacks(job) ? { ...toPackOptions(job.settings), memory: settings.memory } : undefined,
      async run() {
        const meter = jobMeter([`Job ${at + 1} of ${jobs.length}`, printable(nameOf(job))], terminal);
        const view = jobTerminal(terminal, job.settings, placeOf(job.line), meter);
        results[at] = await runJob(job, settings, { ...context, terminal: view, options: job.options }, shared);
      },
    }));
    await runJobs(scheduled, shared);
    shared.signal.throwIfAborted();
  });
  const rows = results.flat();
  const failed = results.filter((ofJob) => ofJob.some(({ status }) => status === EXIT.failed)).length;
  const time = formatDuration((performance.now() - started) / 1000);
  const shown = rows.map((row) => (row.failed ? { ...row, note: null } : row));
  terminal.tell([
    ...rowTables(shown, terminal.screen.style),
    `${counted(jobs.length, 'job')} in ${time}${failed > 0 ? `, of which ${failed} failed` : ''}.`,
  ]);
  return { rows, totals: totalsOf(rows), warnings: terminal.warnings };
}

/** These name files that a footprint knows nothing of. */
const OTHER_FILES = ['snapshot', 'copy-to', 'temp-dir'];

function onlyPacks({ mode, options }: BatchJob): boolean {
  return mode.option === undefined && !options.some(({ option }) => OTHER_FILES.includes(option.long));
}

function jobMeter(parts: string[], { settings, screen }: Terminal): (progress: Progress) => void {
  return ({ done, total }) => {
    const share = total ? [`${Math.floor((100 * done) / total)}%`] : [];
    if (!settings.quiet) screen.status(({ width }) => statusLine([...parts, ...share], width));
  };
}

function nameOf({ settings }: BatchJob): string {
  return settings.archive ?? settings.operands.join(' ');
}

async function runJob(
  job: BatchJob,
  batch: ReportSettings,
  context: ModeContext<ReportSettings>,
  { pool, signal }: Run,
): Promise<JobRow[]> {
  const { threads, memory, never, report } = batch;
  // As under --json, a job prints nothing and measures both sides of its contest.
  const settings = { ...job.settings, pool, threads, memory, never, json: true, quiet: batch.quiet };
  const { terminal } = context;
  const finished = (rows: ReportRow[], { warnings }: Outcome): JobRow[] => {
    const status = warningStatus([...terminal.warnings, ...warnings]);
    return rows.map((row) => ({ ...row, line: job.line.number, status }));
  };
  try {
    const analyse = report !== undefined && formatOf(report).analyses;
    const { outcome, rows } = await runForRows(job.mode, settings, context, analyse);
    for (const warning of outcome.warnings) if (!terminal.warnings.includes(warning)) terminal.warn(warning);
    const { files = null, originalBytes = null } = outcome as Partial<ReportRow>;
    return finished(rows ?? [makeRow(nameOf(job), { files, originalBytes })], outcome);
  } catch (thrown) {
    if (signal.aborted) return [];
    const error = toCrushError(thrown);
    terminal.warn(failureWarning(error));
    return finished([makeRow(nameOf(job), { failed: true, note: error.message })], terminal);
  }
}
