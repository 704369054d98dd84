import { allOptions, type Grammar } from '../arguments/words.ts';
import type { Shell } from '../command.ts';
import { type Completion, completionsOf } from './spelling.ts';

const WRITERS: Record<Shell, (name: string, options: Completion[]) => string[]> = { bash, zsh, fish };

export function completionScript<S>(grammar: Grammar<S>, shell: Shell): string[] {
  return WRITERS[shell](grammar.name, completionsOf(allOptions(grammar)));
}

function quoted(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/** It needs no bash-completion package, and runs in the bash 3 of macOS. An empty reply means file names. */
function bash(name: string, options: Completion[]): string[] {
  const reply = ({ offers = [] }: Completion): string => {
    if (offers === 'files') return 'return';
    if (offers === 'folders') return 'compopt +o default -o dirnames 2>/dev/null; return';
    return `compopt +o default 2>/dev/null; words=${quoted(offers.join(' '))}`;
  };
  const valued = options.filter(({ value }) => value !== 'none');
  const pattern = ({ long, value }: Completion): string => `--${long}=${value === 'required' ? `|--${long}` : ''}`;
  const names = options.flatMap(({ long, short }) => [`--${long}`, ...(short ? [`-${short}`] : [])]);
  return [
    `_${name}() {`,
    '  local word=$2 before=$3 words',
    '  # bash makes a word of the = in --option=value.',
    `  if [[ \${COMP_WORDS[COMP_CWORD]} == = ]]; then word= before=\${COMP_WORDS[COMP_CWORD-1]}=`,
    `  elif [[ $before == = ]]; then before=\${COMP_WORDS[COMP_CWORD-2]}=; fi`,
    '  case $before in',
    ...valued.map((option) => `    ${pattern(option)}) ${reply(option)} ;;`),
    `    *) [[ $word == -* ]] || return; words=${quoted(names.join(' '))} ;;`,
    '  esac',
    '  COMPREPLY=($(compgen -W "$words" -- "$word"))',
    '}',
    `complete -o default -F _${name} ${name}`,
  ];
}

/** It works from a folder of `fpath`, and when sourced. */
function zsh(name: string, options: Completion[]): string[] {
  const action = ({ offers }: Completion): string =>
    offers === 'files' ? '_files' : offers === 'folders' ? '_files -/' : offers ? `(${offers.join(' ')})` : ' ';
  const specs = options.flatMap((option) => {
    const help = `[${option.help.replace(/[[\]:\\]/g, '\\$&')}]`;
    const value = {
      none: help,
      optional: `=-${help}::value:${action(option)}`,
      required: `=${help}:value:${action(option)}`,
    };
    return [`*--${option.long}${value[option.value]}`, ...(option.short ? [`*-${option.short}${help}`] : [])];
  });
  return [
    `#compdef ${name}`,
    `_${name}() {`,
    '  _arguments -s -S \\',
    ...specs.map((spec) => `    ${quoted(spec)} \\`),
    "    '*:file:_files'",
    '}',
    `if [[ $funcstack[1] == _${name} ]]; then _${name} "$@"; else compdef _${name} ${name}; fi`,
  ];
}

function fish(name: string, options: Completion[]): string[] {
  const argument = ({ value, offers }: Completion): string => {
    if (value === 'none') return '';
    const list = offers === 'folders' ? '(__fish_complete_directories)' : offers === 'files' ? '' : offers?.join(' ');
    return `${value === 'required' ? ' -r' : ''}${offers === 'files' ? '' : ' -f'}${list ? ` -a ${quoted(list)}` : ''}`;
  };
  return options.flatMap((option) => [
    `complete -c ${name} -l ${option.long}${argument(option)} -d ${quoted(option.help)}`,
    ...(option.short ? [`complete -c ${name} -s ${option.short} -d ${quoted(option.help)}`] : []),
  ]);
}
