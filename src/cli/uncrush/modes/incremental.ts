import { appliedLine } from '../../../report/backup-display.ts';
import { wrap } from '../../../report/text.ts';
import { type ApplyResult, applyIncrement } from '../../../unpack/incremental/apply.ts';
import type { ModeContext } from '../../command.ts';
import type { UncrushSettings } from '../settings.ts';
import { extractWith } from './extract.ts';

export async function run(settings: UncrushSettings, { terminal }: ModeContext<UncrushSettings>): Promise<ApplyResult> {
  const result = await extractWith(applyIncrement, settings, terminal);
  terminal.tell(wrap(appliedLine(result), terminal.screen.style.width));
  return result;
}
