import { CrushError, toCrushError } from '../../../base/errors.ts';
import { isUnicode } from '../../../base/names.ts';
import { checkJob } from '../../../pack/batch/check-job.ts';
import { printable } from '../../../report/text.ts';
import { counted } from '../../../report/units.ts';
import type { Choice } from '../../../select/options.ts';
import { findFile } from '../../../select/pathspec.ts';
import { withSlashes } from '../../../select/stored-name.ts';
import { type Line, placeOf, readLines, unknownEncoding, withoutComment } from '../../../select/text-lines.ts';
import { type Request, readRequest } from '../../arguments/request.ts';
import { refuseTarHabit } from '../../arguments/tar-habit.ts';
import { thisMachine } from '../../arguments/this-machine.ts';
import type { OptionWord } from '../../arguments/words.ts';
import type { ModeContext } from '../../command.ts';
import type { ReportSettings } from '../options/reports.ts';
import { refuseAsArchive } from '../reporting/run-reported.ts';
import { toPackOptions } from '../settings.ts';
import { jobWords } from './job-words.ts';

export interface BatchJob extends Request<ReportSettings> {
  line: Line;
}

const OF_THE_BATCH = ['report', 'log', 'json', 'threads', 'memory'];
const NO_JOB = ['batch', 'survey', 'merge', 'list-archivers', 'help', 'version', 'completions'];
const QUESTIONS = ['query', 'ask-comment'];
const MISTAKES_SHOWN = 50;

/** Reads and checks every line, and throws one error that has all the mistakes. */
export async function readJobs(settings: ReportSettings, context: ModeContext<ReportSettings>): Promise<BatchJob[]> {
  checkCommandLine(settings, context.options);
  const inherited = context.options.filter(({ option }) => !OF_THE_BATCH.includes(option.long));
  const writers = new Map<string, Line>();
  const jobs: BatchJob[] = [];
  const mistakes: string[] = [];
  for (const line of await jobLines(settings, context.terminal.interrupts.signal)) {
    try {
      if (!isUnicode(line.text)) throw unknownEncoding(line);
      const job = readJob(line, { ...context, options: inherited });
      if (job.mode.takesArchive) await checkArchive(job, writers, settings.report);
      jobs.push(job);
    } catch (error) {
      const { message, hint } = toCrushError(error);
      const placed = message.startsWith(placeOf(line)) ? message : `${placeOf(line)}: ${message}`;
      mistakes.push([printable(placed), ...(hint ? [`  ${hint}`] : [])].join('\n'));
    }
  }
  if (mistakes.length === 0) return jobs;
  const heading = `the batch has ${counted(mistakes.length, 'mistake')}, so no job was run`;
  const more = mistakes.length > MISTAKES_SHOWN ? [`and ${mistakes.length - MISTAKES_SHOWN} more`] : [];
  throw new CrushError('BAD_OPTION', [heading, ...mistakes.slice(0, MISTAKES_SHOWN), ...more].join('\n'));
}

function badOption(message: string, hint: string): CrushError {
  return new CrushError('BAD_OPTION', message, { hint });
}

function checkCommandLine({ operands, choices }: ReportSettings, options: readonly OptionWord<ReportSettings>[]): void {
  if (operands.length > 0) {
    const hint = 'archives and files belong in the jobs; give --batch before each file of jobs';
    throw badOption(`"${operands[0]}" is not an option, and --batch takes only options`, hint);
  }
  checkUnattended(options, choices);
}

async function jobLines({ batches = [], encoding }: ReportSettings, signal: AbortSignal): Promise<Line[]> {
  const files: Line[][] = [];
  for (const typed of batches) {
    const name = thisMachine.exists(typed) ? typed : typed.replace(/^@(?=.)/s, '');
    const file = name === '-' || thisMachine.exists(name) ? name : (findFile(process.cwd(), name) ?? name);
    const lines = await readLines(file, { cwd: '', encoding, signal });
    files.push(lines.map((line) => ({ ...line, text: withoutComment(line.text) })).filter(({ text }) => text !== ''));
  }
  if (files.some((lines) => lines.length > 0)) return files.flat();
  throw badOption(`there are no jobs in "${batches.join('", "')}"`, 'write one job a line, as in: backup.zip folder');
}

function readJob(line: Line, { command, options }: ModeContext<ReportSettings>): BatchJob {
  const words = jobWords(line.text);
  refuseTarHabit(command.name, words);
  const request = readRequest(command, words, options, thisMachine);
  const { mode, settings } = request;
  if (NO_JOB.includes(mode.option ?? '')) throw badOption(`--${mode.option} cannot be a job`, 'run it by itself');
  const shared = request.options.find(({ option }) => OF_THE_BATCH.includes(option.long));
  if (shared) throw badOption(`${shared.typed} is for the whole batch`, 'give it on the command line');
  checkUnattended(request.options, settings.choices);
  if (settings.archive === '-') throw badOption('a job cannot write to standard output', 'name a file');
  if (settings.archive && !thisMachine.exists(settings.archive)) settings.archive = withSlashes(settings.archive);
  return { ...request, line };
}

function checkUnattended(options: readonly OptionWord<ReportSettings>[], choices: readonly Choice[]): void {
  for (const { option, typed } of options) {
    if (NO_JOB.includes(option.long)) throw badOption(`${typed} cannot be part of a batch`, 'run it by itself');
    if (QUESTIONS.includes(option.long)) throw badOption(`${typed} asks, and a batch asks nothing`, 'leave it out');
  }
  const piped = (choice: Choice): boolean =>
    'file' in choice ? choice.file === '-' : choice.kind === 'except' && choice.text === '@-';
  if (choices.some(piped)) throw badOption('a job cannot read a list from standard input', 'put the list in a file');
}

/** A job may change an earlier one's archive, as `--update` does, but not replace it. */
async function checkArchive(job: BatchJob, writers: Map<string, Line>, report: string | undefined): Promise<void> {
  const options = toPackOptions(job.settings);
  const archives = await checkJob(options, writers);
  if (report !== undefined) refuseAsArchive(options.archive, report);
  const earlier = archives.map((archive) => writers.get(archive)).find(Boolean);
  if (earlier && !['update', 'delete'].includes(job.mode.option ?? '')) {
    const place = earlier.file === job.line.file ? `line ${earlier.number}` : placeOf(earlier);
    throw badOption(`"${options.archive}" is already written by ${place}`, 'give each job an archive of its own');
  }
  for (const archive of archives) if (!writers.has(archive)) writers.set(archive, job.line);
}
