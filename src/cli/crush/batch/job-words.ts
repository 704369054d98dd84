import { CrushError } from '../../../base/errors.ts';
import { unescapeName } from '../../../select/escapes.ts';
import { splitLine } from '../../arguments/split-line.ts';

/** Ordinary quotes are matched only so that what is in them is passed over. */
const QUOTES = /(?<=^|\s)\$'((?:[^'\\]|\\.)*)'(?=\s|$)|“([^”"]*)”|"[^"]*"|'[^']*'/g;
const UNQUOTED_SHELL = /(?:^|\s)(\d?>>?|<|\|\|?|&&?)(?=\s|$)/;

/** The arguments on one line of a batch. It knows the quotes of a response file. */
export function jobWords(text: string): string[] {
  refuseHabits(text);
  const escaped: string[] = [];
  // No line holds a NUL, so one can stand for a name that needs no more splitting.
  const plain = text.replace(QUOTES, (quoted, name?: string, curly?: string) => {
    if (name !== undefined) return `\0${escaped.push(unescapeName(name)) - 1}`;
    return curly === undefined ? quoted : `"${curly}"`;
  });
  return splitLine(plain).map((word) => (word.startsWith('\0') ? escaped[Number(word.slice(1))]! : word));
}

/** Each of these would be taken for a name, and the job would pack the wrong files into the wrong archive. */
function refuseHabits(text: string): void {
  const refuse = (when: unknown, message: string, hint: string): void => {
    if (when) throw new CrushError('BAD_OPTION', message, { hint });
  };
  const bare = text.replace(QUOTES, '""');
  const shell = UNQUOTED_SHELL.exec(bare)?.[1];
  refuse(/^(#|\/\/\s|::|rem\s)/i.test(bare), 'this looks like a comment', 'begin a comment with ;');
  refuse(/\s#(\s|$)/.test(bare), 'this seems to end in a comment', 'begin a comment with ;');
  refuse(/^crush(\.exe)?\s/i.test(bare), 'a job has only the arguments', 'leave out "crush"');
  refuse(/[^\P{Cc}\t]/u.test(text), 'it holds a control character, such as a colour code', 'remove that');
  refuse(bare.startsWith('@'), 'a job begins with a list, not an archive', 'name the archive first');
  refuse(
    /(^|\s)[–—]\w/.test(bare),
    'a word begins with a dash that is not a hyphen',
    'type - or --, or quote the name',
  );
  refuse(shell, `no shell reads this line, so ${shell} means nothing`, 'leave it out, or quote it');
}
