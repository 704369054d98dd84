import type { OptionGroup } from '../../arguments/option.ts';
import type { CrushSettings } from '../settings.ts';

export const CHANGING: OptionGroup<CrushSettings> = {
  title: 'Changing archives',
  options: [
    { long: 'update', help: 'Add new and newer files to the archive, or make it if there is none' },
    { long: 'delete', help: 'Remove from the archive the members that the pathspecs choose' },
    {
      long: 'convert',
      help: 'Repack the archives that the patterns name, where that saves -t percent (5); -v only reports',
    },
    { long: 'plain', on: { plain: true }, help: 'With --convert, turn solid archives back into ordinary ones' },
  ],
};
