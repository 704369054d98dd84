import { escapeName, unescapeName } from './escapes.ts';
import type { Pathspec } from './patterns.ts';
import { type Line, lineError, withoutComment } from './text-lines.ts';

/** What one line of a list says. */
export type ListItem =
  ({ kind: 'pathspec' | 'except' } & Pathspec) | { kind: 'response-file' | 'except-file' | 'directory'; text: string };

const NOT_PLAIN = /^[\s@;"'“-]|^\$'|\s;|["'”];|\s$|[*?\\\p{Cc}\p{Cs}\u2028\u2029]/u;

/** One line, with its line end, that reads back as exactly this path. */
export function toResponseLine(path: string): Buffer {
  return Buffer.from(NOT_PLAIN.test(path) ? `$'${escapeName(path)}'\n` : `${path}\n`);
}

const PREFIXES = [
  [/^-x\s*@\s*/, 'except-file'],
  [/^-x\s*/, 'except'],
  [/^@\s*/, 'response-file'],
  [/^--directory(?:=|\s+|$)/, 'directory'],
  [/^/, 'pathspec'],
] as const;

/** Undefined for a comment. */
export function parseResponseLine(line: Line): ListItem | undefined {
  const text = withoutComment(line.text);
  if (text === '') return undefined;
  const [prefix, kind] = PREFIXES.find(([start]) => start.test(text)) as (typeof PREFIXES)[number];
  const name = unquote(text.replace(prefix, ''), line);
  if (name.text === '') throw lineError(line, `a name is missing in ${text}`, 'add the name, or remove the line');
  return { kind, ...name };
}

function unquote(text: string, line: Line): Pathspec {
  const escaped = /^\$'((?:[^'\\]|\\.)*)'$/s.exec(text);
  if (escaped) return { text: unescapeName(escaped[1] as string), literal: true };
  const quoted = /^(?:"([^"]*)"|'([^']*)'|“([^”]*)”)$/.exec(text);
  if (quoted) return { text: quoted[1] ?? quoted[2] ?? (quoted[3] as string), literal: false };
  if (!text.startsWith('"')) return { text, literal: false };
  if (!text.includes('"', 1)) throw lineError(line, `the quote in ${text} is not closed`, 'add " after the name');
  throw lineError(line, `something follows the quoted name in ${text}`, 'write one name a line');
}
