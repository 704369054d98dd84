import { CrushError } from '../base/errors.ts';
import { processArguments } from './arguments/process-arguments.ts';
import { type Request, readRequest, readVariable } from './arguments/request.ts';
import { refuseTarHabit } from './arguments/tar-habit.ts';
import { thisMachine } from './arguments/this-machine.ts';
import type { Command, CommonSettings, Outcome } from './command.ts';
import { EXIT, failureStatus, warningStatus } from './exit-status.ts';
import { Terminal } from './terminal/terminal.ts';

/** Runs a command on the process's arguments, and ends the process. */
export async function main<S extends CommonSettings>(command: Command<S>): Promise<never> {
  process.exitCode = EXIT.failed;
  const args = processArguments();
  // Until the arguments have been read, so that a mistake in them is a JSON document too.
  const terminal = new Terminal(command.name, { json: args.includes('--json') });
  let status: number;
  try {
    const outcome = await terminal.guard(() => perform(command, args, terminal));
    await terminal.finish(outcome);
    status = warningStatus([...terminal.warnings, ...outcome.warnings]);
  } catch (error) {
    status = failureStatus(await terminal.fail(error));
  }
  // An open standard input, or a stray handle, must not keep a finished run waiting.
  process.exit(status);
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
