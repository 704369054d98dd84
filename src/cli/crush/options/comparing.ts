import type { OptionGroup } from '../../arguments/option.ts';
import { wholeNumber } from '../../arguments/values.ts';
import type { CrushSettings } from '../settings.ts';

export const COMPARING: OptionGroup<CrushSettings> = {
  title: 'Comparing',
  options: [
    {
      long: 'compare',
      short: 'c',
      on: { compare: true },
      off: { compare: false, threshold: undefined, compareExisting: undefined },
      help: 'Make the plain archive too and keep the smaller, as by default; show a .cru beside plain ZIP',
    },
    {
      long: 'threshold',
      short: 't',
      value: wholeNumber(0, 100, (threshold) => ({ threshold, compare: true })),
      shortDefault: '5',
      help: 'Keep the crushed archive only if it is at least N (5) percent smaller',
    },
    {
      long: 'compare-existing',
      short: 'e',
      on: { compareExisting: true, compare: undefined },
      help: 'Compare with the archive that is there, and leave it if it wins and holds the same files',
    },
  ],
};
