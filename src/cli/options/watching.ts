import type { Option } from '../arguments/option.ts';
import { wholeNumber } from '../arguments/values.ts';
import type { CommonSettings } from '../command.ts';
import { isWarningWord, WARNING_KEYS } from './warning-keys.ts';

/** What both commands say while they work. */
export const WATCHING: readonly Option<CommonSettings>[] = [
  { long: 'quiet', short: 'q', on: { quiet: true }, help: 'Show only questions, warnings and errors' },
  { long: '24-hour', short: '2', on: { clock24: true }, help: 'Show times on the 24-hour clock' },
  { long: 'json', on: { json: true }, help: 'Print the result, or the failure, as one JSON document' },
  { long: 'verbose', on: { verbose: true }, help: 'Name each file on standard error' },
  { long: 'totals', on: { totals: true }, help: 'End with the total bytes and the rate' },
  {
    long: 'checkpoint',
    value: wholeNumber(1, undefined, (checkpoint) => ({ checkpoint })),
    longDefault: '10',
    help: 'Print a line after every N (10) records of 10 KiB',
  },
  {
    long: 'warning',
    value: {
      name: '[no-]KEY',
      offers: ['all', 'none', ...WARNING_KEYS.map((key) => `no-${key}`)],
      expected: 'all, none, or the key in brackets at the end of a warning, with no- before it to hide it',
      take: (word, { warningWords = [] }) =>
        isWarningWord(word) ? { warningWords: [...warningWords, word] } : undefined,
    },
    help: 'Show or hide the warnings marked [KEY]; all and none are keys too',
  },
];
