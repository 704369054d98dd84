import type { Entry } from '../../../base/entry.ts';
import { listing, listingSummary } from '../../../report/listing.ts';
import { archiveHeading } from '../../../report/unpack-display.ts';
import { listArchive } from '../../../unpack/list.ts';
import type { ArchiveSummary } from '../../../unpack/options.ts';
import { publicEntry } from '../../../unpack/public-entry.ts';
import type { ModeContext } from '../../command.ts';
import { nameLine } from '../../terminal/name-line.ts';
import type { UncrushSettings } from '../settings.ts';
import { unpackJob } from '../unpack-job.ts';

export async function run(
  settings: UncrushSettings,
  { terminal }: ModeContext<UncrushSettings>,
): Promise<ArchiveSummary & { entries?: object[] }> {
  const { entries, ...summary } = await listArchive(unpackJob(settings, terminal));
  if (settings.json) return { ...summary, entries: entries.map(publicEntry) };
  const { out } = terminal;
  terminal.screen.clearStatus();
  if (settings.namesOnly) {
    await out.print(entries.filter(holdsNoOther).map((entry) => nameLine(entry.path, out)));
  } else {
    await out.print([...archiveHeading(summary, out.style), '']);
    await out.print(listing(entries, out.style));
    await out.print(['', listingSummary(entries)]);
  }
  return summary;
}

/** In a response file a folder stands for all that is in it. */
function holdsNoOther(entry: Entry, at: number, inPathOrder: readonly Entry[]): boolean {
  return entry.type !== 'folder' || !inPathOrder[at + 1]?.path.startsWith(`${entry.path}/`);
}
