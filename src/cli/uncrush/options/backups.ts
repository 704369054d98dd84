import type { OptionGroup } from '../../arguments/option.ts';
import { text } from '../../arguments/values.ts';
import { LOG } from '../../options/log.ts';
import type { UncrushSettings } from '../settings.ts';

export const BACKUPS: OptionGroup<UncrushSettings> = {
  title: 'Backups',
  options: [
    {
      long: 'incremental',
      on: { incremental: true },
      help: 'Apply an archive made with --snapshot: replace files, and delete and rename as it records',
    },
    {
      long: 'ignore-sequence',
      on: { ignoreSequence: true },
      help: 'With --incremental, go on although the destination is not as the archive before left it',
    },
    { long: 'diff', help: 'Compare the archive with the disk; the status is 1 if they differ' },
    { long: 'info', help: "Show the archive's id, date, comment, version, blocks, codecs and sizes" },
    {
      long: 'find',
      value: text('PATTERN', (pattern, { sought = [] }) => ({ sought: [...sought, pattern] })),
      help: 'Look for members in all the archives or indexes that are named; the status is 1 if there is none',
    },
    { long: 'reindex', help: 'Write the index NAME.cri anew' },
    LOG,
  ],
};
