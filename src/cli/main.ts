import { CrushError, toCrushError } from '../base/errors.ts';
import { processArguments } from './arguments/process-arguments.ts';
import { type Request, readRequest, readVariable } from './arguments/request.ts';
import { refuseTarHabit } from './arguments/tar-habit.ts';
import { thisMachine } from './arguments/this-machine.ts';
import type { Command, CommonSettings, Outcome } from './command.ts';
import { EXIT, failureStatus, warningStatus } from './exit-status.ts';
import type { LoggedRun } from './run-log.ts';
import { Terminal } from './terminal/terminal.ts';

/** Runs a command on the process's arguments, and ends the process. */
export async function main<S extends CommonSettings>(command: Command<S>): Promise<never> {
  process.exitCode = EXIT.failed;
  const args = processArguments();
  // Until the arguments have been read, so that a mistake in them is a JSON document too, and is logged.
  const early = { json: args.includes('--json'), log: logAmong(args) };
  const terminal = new Terminal(command.name, early);
  let status: number;
  let outcome: Outcome | undefined;
  let error: CrushError | undefined;
  try {
    outcome = await terminal.guard(() => perform(command, args, terminal));
    await terminal.finish(outcome);
    status = warningStatus([...terminal.warnings, ...outcome.warnings]);
  } catch (thrown) {
    error = await terminal.fail(thrown);
    status = failureStatus(error);
  }
  const { log, archive } = terminal.settings as Partial<CommonSettings>;
  if (log !== undefined) {
    const warnings = [...new Set([...terminal.warnings, ...(outcome?.warnings ?? [])])];
    status = await logRun(log, { command: command.name, args, archive, status, outcome, error, warnings }, terminal);
  }
  // An open standard input, or a stray handle, must not keep a finished run waiting.
  process.exit(status);
}

/** `--log` as far as it can be told from arguments that may have a mistake. */
function logAmong(args: readonly string[]): string | undefined {
  const options = args.includes('--') ? args.slice(0, args.indexOf('--')) : args;
  const at = options.findLastIndex((word) => /^--(log(=|$)|no-log$)/.test(word));
  const file = options[at] === '--log' ? options[at + 1] : options[at]?.split(/^--log=/)[1];
  return file && !file.startsWith('-') ? file : undefined;
}

/** Returns the exit status: a run that was to be logged and is not has not gone as it should. */
async function logRun(file: string, run: LoggedRun, terminal: Terminal): Promise<number> {
  try {
    (await import('./run-log.ts')).appendToLog(file, run);
    return run.status;
  } catch (thrown) {
    const { message, hint } = toCrushError(thrown);
    if (message !== run.error?.message) terminal.warn({ level: 'warning', code: 'no-log', message, hint });
    await terminal.screen.flush();
    return Math.max(run.status, EXIT.doneWithWarnings);
  }
}

async function perform<S extends CommonSettings>(
  command: Command<S>,
  args: string[],
  terminal: Terminal,
): Promise<Outcome> {
  if (args.length === 0 || args.join() === '-h') {
    const { shortHelp } = await import('./help/help.ts');
    await terminal.out.print(shortHelp(command, terminal.out.style));
    return { warnings: [] };
  }
  refuseTarHabit(command.name, args);
  const inherited = readVariable(command, process.env[command.name.toUpperCase()]);
  const request = readRequest(command, args, inherited, thisMachine);
  terminal.settings = request.settings;
  const { log, archive } = request.settings;
  if (log !== undefined) (await import('./run-log.ts')).checkLog(log, archive);
  await requireArchive(command, request, terminal);
  const { run } = await request.mode.load();
  return run(request.settings, { terminal, command, options: request.options });
}

async function requireArchive<S extends CommonSettings>(
  command: Command<S>,
  { mode, settings }: Request<S>,
  terminal: Terminal,
): Promise<void> {
  if (!mode.takesArchive || settings.archive) return;
  const { shortHelp } = await import('./help/help.ts');
  terminal.tell([...shortHelp(command, terminal.screen.style), '']);
  throw new CrushError('BAD_OPTION', 'no archive is named', { hint: `write ${command.name} ${command.usage[0]}` });
}
