import { differenceLine } from '../../../report/backup-display.ts';
import { printable } from '../../../report/text.ts';
import { counted } from '../../../report/units.ts';
import { type DiffResult, diffArchive } from '../../../unpack/diff.ts';
import type { ModeContext } from '../../command.ts';
import { nameLine } from '../../terminal/name-line.ts';
import type { UncrushSettings } from '../settings.ts';
import { unpackJob } from '../unpack-job.ts';

export async function run(settings: UncrushSettings, { terminal }: ModeContext<UncrushSettings>): Promise<DiffResult> {
  const result = await diffArchive(unpackJob(settings, terminal));
  const { archive, differences, files } = result;
  const { out } = terminal;
  terminal.screen.clearStatus();
  if (!settings.json) {
    await out.print(
      differences.map((found) => (settings.namesOnly ? nameLine(found.path, out) : differenceLine(found))),
    );
  }
  if (differences.length > 0) {
    const message = `${counted(differences.length, 'entry differs', 'entries differ')} from the archive`;
    terminal.warn({ level: 'warning', code: 'differs', message });
  } else if (!terminal.warnings.some(({ level }) => level === 'error')) {
    terminal.tell([`${printable(archive)}: compared ${counted(files, 'file')}; no difference found`]);
  }
  return { ...result, warnings: terminal.warnings };
}
