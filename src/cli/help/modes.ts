import type { CommonSettings, ModeContext, Outcome } from '../command.ts';
import { completionScript } from './completions.ts';
import { fullHelp } from './help.ts';
import { VERSION } from './version.ts';

/** With `--json` the text is a field of the one document. */
async function show<S extends CommonSettings>(lines: string[], { terminal }: ModeContext<S>): Promise<Outcome> {
  const outcome = { text: lines.join('\n'), warnings: [] };
  if (!terminal.settings.json) await terminal.out.print(lines);
  return outcome;
}

export function help<S extends CommonSettings>(_: S, context: ModeContext<S>): Promise<Outcome> {
  return show(fullHelp(context.command, context.terminal.out.style), context);
}

export function version<S extends CommonSettings>(_: S, context: ModeContext<S>): Promise<Outcome> {
  return show([`${context.command.name} ${VERSION}`], context);
}

export function completions<S extends CommonSettings>(
  { shell = 'bash' }: S,
  context: ModeContext<S>,
): Promise<Outcome> {
  return show(completionScript(context.command, shell), context);
}
