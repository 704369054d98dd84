import { type Estimate, estimate } from '../../../pack/estimate/estimate.ts';
import { printable, wrap } from '../../../report/text.ts';
import { counted, formatDuration, formatPercent, formatSize } from '../../../report/units.ts';
import type { ModeContext } from '../../command.ts';
import { eachFileQuestion } from '../questions.ts';
import { type CrushSettings, toPackOptions } from '../settings.ts';

export async function run(settings: CrushSettings, { terminal }: ModeContext<CrushSettings>): Promise<Estimate> {
  const { out } = terminal;
  const query = eachFileQuestion(settings, terminal);
  const never = [...(settings.never ?? []), ...out.files];
  const result = await estimate({ ...toPackOptions(settings), ...terminal.watch(), query, never }, settings.snapshot);
  const { archive, files, originalBytes, estimatedBytes, estimatedSeconds } = result;
  const content = `${counted(files, 'file')}, ${formatSize(originalBytes)}`;
  const size = `${formatSize(estimatedBytes)} (${formatPercent(estimatedBytes, originalBytes)})`;
  const line = `${printable(archive)}: ${content}, would come to about ${size} in about ${formatDuration(estimatedSeconds)}`;
  terminal.screen.clearStatus();
  if (!settings.json) await out.print(out.isTerminal ? wrap(line, out.style.width) : [line]);
  return result;
}
