import type { Command, CommonSettings } from '../command.ts';
import { forms } from './spelling.ts';
import { EXIT_STATUSES, optionRules, variables } from './topics.ts';
import { VERSION } from './version.ts';

const ROFF: Record<string, string> = { '\\': '\\e', '-': '\\-', "'": '\\(aq', '~': '\\(ti', '"': '\\(dq' };

/** Text as it is, also where it begins with a dot. */
function roff(text: string): string {
  return `\\&${text.replace(/[\\'~"-]/g, (character) => ROFF[character] ?? character)}`;
}

function definitions(rows: readonly (readonly [string, string])[]): string[] {
  return rows.flatMap(([term, text]) => ['.TP', `\\fB${roff(term)}\\fR`, roff(`${text}.`)]);
}

export function manPage<S extends CommonSettings>(command: Command<S>, seeAlso: string): string[] {
  const { name } = command;
  return [
    `.TH ${name.toUpperCase()} 1 "" "crush-archiver ${VERSION}" "User Commands"`,
    '.nh',
    '.ad l',
    '.SH NAME',
    `${name} \\- ${command.purpose}`,
    '.SH SYNOPSIS',
    ...command.usage.flatMap((form) => [`.B ${name}`, roff(form), '.br']),
    '.SH DESCRIPTION',
    ...command.description.flatMap((text) => [roff(text), '.PP']).slice(0, -1),
    '.SH OPTIONS',
    roff(optionRules(name)),
    ...command.groups.flatMap(({ title, options }) => [
      `.SS ${title}`,
      ...definitions(options.map((option) => [forms(option), option.help])),
    ]),
    '.SH EXIT STATUS',
    ...definitions(EXIT_STATUSES),
    '.SH ENVIRONMENT',
    ...definitions(variables(name)),
    '.SH EXAMPLES',
    ...definitions([...command.tasks, ...command.examples]),
    '.SH SEE ALSO',
    `.BR ${seeAlso} (1)`,
  ];
}
