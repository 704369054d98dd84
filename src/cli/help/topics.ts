import { EXIT } from '../exit-status.ts';

type Row = readonly [string, string];

export function optionRules(name: string): string {
  return [
    'Options may stand anywhere, and -- ends them. Short ones can be joined.',
    `The variable ${name.toUpperCase()} holds default options;`,
    '--no-NAME undoes any --NAME, and --NAME any --no-NAME.',
  ].join(' ');
}

export const EXIT_STATUSES: readonly Row[] = [
  [String(EXIT.done), 'Done'],
  [String(EXIT.doneWithWarnings), 'Done, but something was skipped, had changed or differs'],
  [String(EXIT.failed), 'Failed, or damage was found'],
  [String(EXIT.interrupted), 'Interrupted'],
];

export function variables(name: string): Row[] {
  return [
    [name.toUpperCase(), 'Options that are read before those of the command line'],
    ['CRUSH_UC2', 'The path of UC.EXE, to run it under DOSBox'],
    ['NO_COLOR', 'If set, no colour is used'],
  ];
}
