import { type IncrementResult, packIncrement } from '../../../pack/snapshot/pack-increment.ts';
import { incrementLine } from '../../../report/backup-display.ts';
import { packDisplay } from '../../../report/pack-display.ts';
import { wrap } from '../../../report/text.ts';
import type { ModeContext } from '../../command.ts';
import { packJob } from '../pack-job.ts';
import type { CrushSettings } from '../settings.ts';

export async function run(settings: CrushSettings, { terminal }: ModeContext<CrushSettings>): Promise<IncrementResult> {
  const result = await packIncrement(settings.snapshot as string, await packJob(settings, terminal));
  const { style } = terminal.screen;
  terminal.tell([
    ...packDisplay(result, settings.display ?? 'graph', style),
    ...wrap(`It is ${incrementLine(result.increment)}.`, style.width),
  ]);
  terminal.tellTotals('written', result.archiveBytes, result.seconds);
  return result;
}
