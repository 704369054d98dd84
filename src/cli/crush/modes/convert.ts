import type { ConvertResult } from '../../../base/conversion.ts';
import { CrushError } from '../../../base/errors.ts';
import { type ConvertOptions, convert } from '../../../pack/convert/convert.ts';
import { conversionDisplay } from '../../../report/conversion-display.ts';
import { printable } from '../../../report/text.ts';
import { counted } from '../../../report/units.ts';
import type { ModeContext } from '../../command.ts';
import type { Terminal } from '../../terminal/terminal.ts';
import { commentOf, replaceQuestion } from '../questions.ts';
import type { CrushSettings } from '../settings.ts';

const NAMES_SHOWN = 10;

export async function run(settings: CrushSettings, context: ModeContext<CrushSettings>): Promise<ConvertResult> {
  const { terminal } = context;
  refuseChoosing(settings);
  const result = await convert({
    ...settings,
    patterns: settings.operands,
    dryRun: context.options.some(({ option }) => option.long === 'dry-run'),
    confirm: question(terminal),
    overwrite: replaceQuestion(settings, terminal),
    comment: await commentOf(settings, terminal),
    ...terminal.watch(),
  });
  terminal.tell(conversionDisplay(result, terminal.screen.style));
  return result;
}

/** To pass over an exclusion in silence would convert the very archives that were to be spared. */
function refuseChoosing({ choices, dateRanges, newerMtime, askEach }: CrushSettings): void {
  if (choices.every(({ kind }) => kind === 'pathspec') && !dateRanges && !newerMtime && !askEach) return;
  throw new CrushError('BAD_OPTION', '--convert chooses archives by names and patterns alone', {
    hint: 'leave out exclusions, lists, dates and -Q',
  });
}

function question(terminal: Terminal): ConvertOptions['confirm'] {
  return async (archives) => {
    const more = archives.length > NAMES_SHOWN ? [`and ${archives.length - NAMES_SHOWN} more`] : [];
    const list = [...archives.slice(0, NAMES_SHOWN).map((name) => printable(name)), ...more].map(
      (line) => `  ${line}\n`,
    );
    return (
      (await terminal.prompter?.confirm(`${list.join('')}Convert ${counted(archives.length, 'archive')}?`)) ?? false
    );
  };
}
