import type { PackResult } from '../../../base/pack-result.ts';
import { pack } from '../../../pack/pack.ts';
import { packDisplay } from '../../../report/pack-display.ts';
import type { ModeContext } from '../../command.ts';
import { packJob } from '../pack-job.ts';
import type { CrushSettings } from '../settings.ts';

export async function run(settings: CrushSettings, { terminal }: ModeContext<CrushSettings>): Promise<PackResult> {
  const result = await pack(await packJob(settings, terminal));
  terminal.tell(packDisplay(result, settings.display ?? 'graph', terminal.screen.style));
  terminal.tellTotals('written', result.archiveBytes, result.seconds);
  return result;
}
