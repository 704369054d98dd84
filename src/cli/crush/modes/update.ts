import type { ChangeResult } from '../../../base/change-result.ts';
import { update } from '../../../pack/update/update.ts';
import { changeDisplay } from '../../../report/change-display.ts';
import type { ModeContext } from '../../command.ts';
import { packJob } from '../pack-job.ts';
import type { CrushSettings } from '../settings.ts';

export async function run(settings: CrushSettings, { terminal }: ModeContext<CrushSettings>): Promise<ChangeResult> {
  const result = await update(await packJob(settings, terminal));
  terminal.tell(changeDisplay(result, terminal.screen.style));
  terminal.tellTotals('written', result.kept === 'existing' ? 0 : result.archiveBytes, result.seconds);
  return result;
}
