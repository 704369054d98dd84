import type { CrushError } from '../../base/errors.ts';
import type { Warning } from '../../base/events.ts';
import type { Style } from '../../report/style.ts';
import { printable, printableLines } from '../../report/text.ts';

type Message = Pick<Warning, 'message' | 'hint' | 'path'>;

/** What happened, then indented whatever else it has to say, such as a program's output, and what to try. */
function messageLines(prefix: string, { message, hint, path }: Message, suffix = ''): string[] {
  // A line break in a name must not pass for one of the message's own.
  const [first, ...rest] = printableLines(path ? message.replaceAll(path, () => printable(path)) : message);
  const details = [...rest, ...(hint ? printableLines(hint) : [])];
  return [`${prefix} ${first}${suffix}`, ...details.map((line) => `  ${line}`)];
}

export function errorLines(program: string, error: CrushError | Warning, style: Style): string[] {
  return messageLines(style.alarm(`${program}:`), error);
}

export function warningLines(program: string, warning: Warning, style: Style): string[] {
  if (warning.level === 'error') return errorLines(program, warning, style);
  const prefix = warning.level === 'warning' ? style.caution(`${program}: warning:`) : `${program}:`;
  return messageLines(prefix, warning, style.faint(` [${warning.code}]`));
}

/** By the `--warning` words, of which the last that applies decides. Undefined if none does. */
export function warningWanted(code: string, words: readonly string[] = []): boolean | undefined {
  const last = words.findLast((word) => ['all', 'none', code, `no-${code}`].includes(word));
  return last === undefined ? undefined : last === 'all' || last === code;
}

/** The JSON form of a failure. */
export function publicError({ code, message, hint, path }: CrushError): object {
  return { code, message, hint: hint ?? null, path: path ?? null };
}
