import type { OptionGroup } from '../../arguments/option.ts';
import { WATCHING } from '../../options/watching.ts';
import type { UncrushSettings } from '../settings.ts';

export const LOOKING: OptionGroup<UncrushSettings> = {
  title: 'Looking without extracting',
  options: [
    { long: 'list', short: 'v', help: 'List the files, with size and time' },
    { long: 'show-comment', short: 'V', help: "Print the archive's name and comment" },
    { long: 'test', on: { test: true }, help: 'Check every file and write nothing' },
    { long: 'stdout', help: 'Print the content of the chosen files' },
  ],
};

export const DISPLAY: OptionGroup<UncrushSettings> = {
  title: 'Display',
  options: [
    {
      long: 'names-only',
      short: 'l',
      on: { namesOnly: true },
      help: 'Print only the names of the files; redirected, they are a response file',
    },
    { long: 'no-color', on: { color: false }, help: 'Use no colour' },
    ...WATCHING,
  ],
};
