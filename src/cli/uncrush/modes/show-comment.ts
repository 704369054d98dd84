import { printable, printableLines } from '../../../report/text.ts';
import { listArchive } from '../../../unpack/list.ts';
import type { ArchiveSummary } from '../../../unpack/options.ts';
import type { ModeContext } from '../../command.ts';
import type { UncrushSettings } from '../settings.ts';
import { unpackJob } from '../unpack-job.ts';

/** One line for a one-line comment, so that `uncrush -V name >> catalogue` can be searched. */
export async function run(
  settings: UncrushSettings,
  { terminal }: ModeContext<UncrushSettings>,
): Promise<ArchiveSummary> {
  const { entries: _, ...summary } = await listArchive(unpackJob(settings, terminal));
  if (settings.json) return summary;
  const [first, ...rest] = printableLines(summary.comment ?? '');
  terminal.screen.clearStatus();
  await terminal.out.print([`${printable(summary.archive)}: ${first}`.trimEnd(), ...rest.map((line) => `  ${line}`)]);
  return summary;
}
