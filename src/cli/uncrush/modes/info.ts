import { infoDisplay } from '../../../report/backup-display.ts';
import { type ArchiveInfo, archiveInfo } from '../../../unpack/info.ts';
import type { ModeContext } from '../../command.ts';
import { refuseOperands, type UncrushSettings } from '../settings.ts';
import { unpackJob } from '../unpack-job.ts';

export async function run(settings: UncrushSettings, { terminal }: ModeContext<UncrushSettings>): Promise<ArchiveInfo> {
  refuseOperands(settings, '--info');
  const info = await archiveInfo(unpackJob(settings, terminal));
  terminal.screen.clearStatus();
  if (!settings.json) await terminal.out.print(infoDisplay(info, terminal.out.style));
  return info;
}
