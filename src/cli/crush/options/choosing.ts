import type { OptionGroup } from '../../arguments/option.ts';
import { folder, oneOf, text } from '../../arguments/values.ts';
import { choosing, EXCLUDING, NAMING } from '../../options/patterns.ts';
import type { CrushSettings } from '../settings.ts';

function addRange(range: string, { dateRanges = [] }: CrushSettings): Partial<CrushSettings> {
  return { dateRanges: [...dateRanges, range] };
}

export const CHOOSING: OptionGroup<CrushSettings> = {
  title: 'Choosing files',
  options: [
    {
      long: 'recursive',
      short: 'r',
      on: { recursive: true },
      help: 'Let patterns, and "all files here", reach into subfolders',
    },
    { long: 'dry-run', short: 'v', help: 'Show the files that would be stored, and write nothing' },
    { long: 'query', short: 'Q', on: { askEach: true }, help: 'Ask about each file' },
    {
      long: 'dates',
      short: ':',
      value: text('RANGE', (range, settings) => addRange(`:${range}`, settings)),
      help: 'Take files dated FROM, FROM:TO or =DAY, written as 2024-02-21, 21feb24, 21/2/24, -3 (days ago), m-2, y-1 or .FILE',
    },
    {
      long: 'outside-dates',
      short: '!:',
      value: text('RANGE', (range, settings) => addRange(`!:${range}`, settings)),
      help: 'Take files dated outside RANGE',
    },
    {
      long: 'date-order',
      value: oneOf(['dmy', 'mdy', 'ymd'], (dateOrder) => ({ dateOrder })),
      help: 'How to read a date such as 1/2/24',
    },
    {
      long: 'newer-mtime',
      value: text('DATE', (newerMtime) => ({ newerMtime })),
      help: 'Take files changed after DATE, or after a file whose path begins with . or /',
    },
    {
      long: 'directory',
      value: folder((path, settings) => choosing({ kind: 'directory', path }, settings)),
      help: 'Look in DIR for the names that follow',
    },
    ...NAMING,
    {
      long: 'encoding',
      value: text('NAME', (encoding) => ({ encoding })),
      help: 'The code page of response files, such as cp850',
    },
    { long: 'no-recursion', on: { noRecursion: true }, help: 'Store a named folder without what is in it' },
    { long: 'one-file-system', on: { oneFileSystem: true }, help: 'Do not enter other file systems' },
    { long: 'dereference', on: { dereference: true }, help: 'Store what symbolic links point to, not the links' },
  ],
};

export const LEAVING_OUT: OptionGroup<CrushSettings> = {
  title: 'Leaving files out',
  options: [
    ...EXCLUDING,
    { long: 'exclude-vcs', on: { excludeVcs: true }, help: "Leave out .git and other version control systems' files" },
    { long: 'exclude-vcs-ignores', on: { excludeVcsIgnores: true }, help: 'Leave out what .gitignore files name' },
    {
      long: 'exclude-caches',
      on: { excludeCaches: true },
      help: 'Leave out the content of folders with a CACHEDIR.TAG',
    },
    {
      long: 'exclude-tag',
      value: text('NAME', (tag, { excludeTags = [] }) => ({ excludeTags: [...excludeTags, tag] })),
      help: 'Leave out the content of folders with a file called NAME',
    },
  ],
};
