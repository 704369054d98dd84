import type { OptionGroup } from '../../arguments/option.ts';
import { file } from '../../arguments/values.ts';
import { LOG } from '../../options/log.ts';
import type { CrushSettings } from '../settings.ts';

export const BACKUPS: OptionGroup<CrushSettings> = {
  title: 'Routine backups',
  options: [
    {
      long: 'snapshot',
      value: file((snapshot) => ({ snapshot })),
      help: 'Store only what has changed since the snapshot FILE, record deletions, and bring FILE up to date',
    },
    { long: 'estimate', help: "Predict the archive's size and the time from a sample, and write nothing" },
    LOG,
  ],
};
