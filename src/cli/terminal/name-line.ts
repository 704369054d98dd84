import { printable } from '../../report/text.ts';
import { toResponseLine } from '../../select/response-file.ts';
import type { StandardOutput } from './standard-output.ts';

/** A path for standard output: escaped for a terminal, and otherwise as the line of a response file. */
export function nameLine(path: string, out: StandardOutput): string {
  return out.isTerminal ? printable(path) : toResponseLine(path).toString().slice(0, -1);
}
