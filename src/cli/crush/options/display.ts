import type { Display } from '../../../report/pack-display.ts';
import type { OptionGroup } from '../../arguments/option.ts';
import { wholeNumber } from '../../arguments/values.ts';
import { WATCHING } from '../../options/watching.ts';
import type { CrushSettings } from '../settings.ts';

const DISPLAYS: readonly Display[] = ['graph', 'table', 'graph-with-files'];

export const DISPLAY: OptionGroup<CrushSettings> = {
  title: 'Display',
  options: [
    {
      long: 'display',
      short: 'i',
      value: wholeNumber(0, 2, (number) => ({ display: DISPLAYS[number] })),
      shortDefault: '0',
      help: "Show the bar graph (0), a table of what each stage saved (1), or the graph with the files' size (2)",
    },
    { long: 'no-color', short: 'C', on: { color: false }, help: 'Use no colour' },
    {
      long: 'bar-color',
      short: 'C',
      value: wholeNumber(0, 7, (barColor) => ({ barColor, color: true })),
      help: 'Colour the graph: 0 black, 1 blue, 2 green, 3 cyan, 4 red, 5 magenta, 6 yellow, 7 white',
    },
    ...WATCHING,
  ],
};
