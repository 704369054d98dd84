import { CrushError } from '../../base/errors.ts';

const WORD = /(?:"[^"]*"|'[^']*'|[^\s"'])+|["']/g;

/** Splits at spaces outside quotes. A backslash is an ordinary character, so Windows paths need no care. */
export function splitLine(line: string): string[] {
  return (line.match(WORD) ?? []).map((word) => {
    if (word === '"' || word === "'") {
      throw new CrushError('BAD_OPTION', `the quote ${word} is never closed`, { hint: 'add the closing quote' });
    }
    return word.replace(/"([^"]*)"|'([^']*)'/g, '$1$2');
  });
}
