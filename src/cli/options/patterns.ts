import type { Choice, MatchSwitches, SelectOptions } from '../../select/options.ts';
import type { Option } from '../arguments/option.ts';
import { file, text } from '../arguments/values.ts';
import type { CommonSettings } from '../command.ts';

type Settings = CommonSettings & Pick<SelectOptions, 'caseSensitive'>;

export function choosing(choice: Choice, { choices }: CommonSettings): Pick<CommonSettings, 'choices'> {
  return { choices: [...choices, choice] };
}

function switches({ anchored, ignoreCase, wildcards }: CommonSettings): MatchSwitches {
  return { anchored, ignoreCase, wildcards };
}

/** Naming files, on disk or in an archive. */
export const NAMING: readonly Option<Settings>[] = [
  { long: 'case-sensitive', on: { caseSensitive: true }, help: 'Tell upper from lower case in pathspecs' },
  {
    long: 'files-from',
    value: file((file, settings) =>
      choosing({ kind: 'files-from', file, null: settings.nullEnded ?? false }, settings),
    ),
    help: 'Take the names in FILE, one a line; - is standard input',
  },
  {
    long: 'null',
    on: { nullEnded: true },
    off: { nullEnded: false },
    help: 'Names in a later --files-from end with a zero byte',
  },
];

/** Leaving files out, on disk or in an archive. */
export const EXCLUDING: readonly Option<Settings>[] = [
  {
    long: 'except',
    short: 'x',
    value: text('PATHSPEC', (text, settings) => choosing({ kind: 'except', text }, settings), 'files'),
    help: 'Leave out what PATHSPEC matches; -x@FILE reads pathspecs from FILE',
  },
  {
    long: 'exclude',
    value: text('PATTERN', (pattern, settings) =>
      choosing({ kind: 'exclude', pattern, ...switches(settings) }, settings),
    ),
    help: "Leave out what PATTERN matches, by tar's rules",
  },
  {
    long: 'exclude-from',
    value: file((file, settings) => choosing({ kind: 'exclude-from', file, ...switches(settings) }, settings)),
    help: 'Read --exclude patterns from FILE',
  },
  {
    long: 'anchored',
    on: { anchored: true },
    off: { anchored: false },
    help: 'Later --exclude patterns and member names match only from the start of a path',
  },
  {
    long: 'ignore-case',
    on: { ignoreCase: true },
    off: { ignoreCase: false },
    help: 'Later --exclude patterns match in either case',
  },
  {
    long: 'wildcards',
    on: { wildcards: true },
    off: { wildcards: false },
    help: "Later member names have tar's wildcards, as --exclude patterns do by default",
  },
];
