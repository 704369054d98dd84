import type { Style } from '../../report/style.ts';
import { alignLeft, widest, wrap } from '../../report/text.ts';
import type { Command, CommonSettings } from '../command.ts';
import { forms } from './spelling.ts';
import { EXIT_STATUSES, optionRules } from './topics.ts';

const WIDEST_PAGE = 100;
const OPTION_WIDTH = 26;
const EXAMPLE_WIDTH = 32;
const NARROWEST_TEXT = 28;

export function shortHelp<S extends CommonSettings>(command: Command<S>, style: Style): string[] {
  return [...opening(command, style), '', ...paragraph(`${command.name} --help shows all the options.`, style)];
}

export function fullHelp<S extends CommonSettings>(command: Command<S>, style: Style): string[] {
  const section = (title: string, rows: readonly (readonly [string, string])[], termWidth: number): string[] => [
    '',
    style.strong(title),
    ...definitions(rows, termWidth, style),
  ];
  return [
    ...opening(command, style),
    ...[...command.description, optionRules(command.name)].flatMap((text) => ['', ...paragraph(text, style)]),
    ...command.groups.flatMap(({ title, options }) =>
      section(
        title,
        options.map((option) => [forms(option), option.help]),
        OPTION_WIDTH,
      ),
    ),
    ...section('Examples', command.examples, EXAMPLE_WIDTH),
    ...section('Exit status', EXIT_STATUSES, 3),
  ];
}

function opening<S extends CommonSettings>({ name, purpose, usage, tasks }: Command<S>, style: Style): string[] {
  return [
    ...paragraph(`${style.strong(name)}: ${purpose}`, style),
    '',
    ...usage.flatMap((form, at) => paragraph(`${at === 0 ? 'Usage:' : '   or:'} ${name} ${form}`, style)),
    '',
    ...definitions(tasks, widest(tasks.map(([line]) => line)), style),
  ];
}

function paragraph(text: string, style: Style, indent = 0): string[] {
  return wrap(text, Math.min(style.width, WIDEST_PAGE) - indent).map((line) => ' '.repeat(indent) + line);
}

/** Each text beside its term, or below it where the term is long or the terminal narrow. */
function definitions(rows: readonly (readonly [string, string])[], termWidth: number, style: Style): string[] {
  const indent = style.width - termWidth - 4 >= NARROWEST_TEXT ? termWidth + 4 : 6;
  return rows.flatMap(([term, text]) => {
    const [first = '', ...rest] = paragraph(text, style, indent);
    if (term.length + 4 > indent) return [...paragraph(term, style, 2), first, ...rest];
    return [alignLeft(`  ${term}`, indent) + first.trimStart(), ...rest];
  });
}
