import { extensionOf } from '../../../adapters/extensions.ts';
import type { Trial } from '../../pack/survey/survey.ts';
import { printable } from '../../report/text.ts';
import { escapeName } from '../../select/escapes.ts';
import type { Word } from '../arguments/words.ts';
import { ARCHIVER } from './options/archiver.ts';
import { DISPLAY } from './options/display.ts';
import { REPORTS, type ReportSettings } from './options/reports.ts';

const ABOUT_THE_FORMAT = ['engine', 'stream', 'tar', 'tar-format'];

/** The survey's own options, and those that a trial decides. */
const LEFT_OUT = new Set([
  ...[...REPORTS.options, ...DISPLAY.options, ...ARCHIVER.options]
    .map(({ long }) => long)
    .filter((long) => !ABOUT_THE_FORMAT.includes(long)),
  'fast',
  'max',
]);

/** The command line that makes a trial's archive of the files that `words`, the survey's arguments, choose. */
export function commandFor({ target, effort }: Trial, words: readonly Word<ReportSettings>[]): string {
  const { name, adapter } = target;
  const archiver = extensionOf(name)?.adapter.name === adapter.name ? [] : ['--archiver', adapter.name];
  const firstLiteral = words.find((word) => 'operand' in word && word.literal);
  const rest = words.flatMap((word) => {
    if ('operand' in word) return word === firstLiteral ? ['--', word.operand] : [word.operand];
    const { option, typed, value } = word;
    if (LEFT_OUT.has(option.long)) return [];
    return value === undefined ? [typed] : [`--${option.long}=${value}`];
  });
  return ['crush', ...(effort === 'normal' ? [] : [`--${effort}`]), ...archiver, name, ...rest].map(quoted).join(' ');
}

function quoted(word: string): string {
  if (/^[\w./+-][\w@%+=:,./-]*$/.test(word)) return word;
  if (process.platform === 'win32') return `"${word.replaceAll('"', '""')}"`;
  return printable(word) === word ? `'${word.replaceAll("'", "'\\''")}'` : `$'${escapeName(word)}'`;
}
