import type { OptionGroup } from '../../arguments/option.ts';
import { oneOf, text } from '../../arguments/values.ts';
import { ARCHIVER_NAMES } from '../../options/general.ts';
import { EXCLUDING, NAMING } from '../../options/patterns.ts';
import type { UncrushSettings } from '../settings.ts';

export const CHOOSING: OptionGroup<UncrushSettings> = { title: 'Choosing files', options: [...NAMING, ...EXCLUDING] };

export const READING: OptionGroup<UncrushSettings> = {
  title: 'Reading the archive',
  options: [
    {
      long: 'encoding',
      value: text('NAME', (encoding) => ({ encoding })),
      help: 'The code page of names that do not say; by default cp437 unless they are valid UTF-8',
    },
    {
      long: 'ignore-zeros',
      on: { ignoreZeros: true },
      help: 'Read on past the end of a tarball, into those joined to it',
    },
    {
      long: 'archiver',
      value: text('NAME', (archiver) => ({ archiver }), ARCHIVER_NAMES),
      help: 'The archiver, for a format that its content does not show',
    },
    {
      long: 'engine',
      value: oneOf(['auto', 'program', 'builtin'], (engine) => ({ engine })),
      help: "Run the archiver's installed program, or the built-in engine",
    },
  ],
};

export const ALWAYS_ON: OptionGroup<UncrushSettings> = {
  title: 'From 1994, and now always in force',
  options: [
    { long: 'any-archive', short: 'e', help: 'Open plain archives too' },
    { long: 'drop-drives', short: 'I', help: 'Drop drive letters from paths' },
    { long: 'quiet-archiver', short: 'z', help: "Hide the archiver's own output unless it fails" },
  ],
};
