import type { ChangeResult } from '../../../base/change-result.ts';
import { deleteMembers } from '../../../pack/update/delete.ts';
import { changeDisplay } from '../../../report/change-display.ts';
import type { ModeContext } from '../../command.ts';
import { packJob } from '../pack-job.ts';
import type { CrushSettings } from '../settings.ts';

export async function run(settings: CrushSettings, { terminal }: ModeContext<CrushSettings>): Promise<ChangeResult> {
  const result = await deleteMembers(await packJob(settings, terminal));
  terminal.tell(changeDisplay(result, terminal.screen.style));
  terminal.tellTotals('written', result.archiveBytes, result.seconds);
  return result;
}
