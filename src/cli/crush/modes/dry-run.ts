import { withRun } from '../../../base/session.ts';
import { previewRecipe } from '../../../pack/preview.ts';
import { listing, listingSummary, totalsOf } from '../../../report/listing.ts';
import { type ListedEntry, publicEntry } from '../../../unpack/public-entry.ts';
import type { ModeContext, Outcome } from '../../command.ts';
import { nameLine } from '../../terminal/name-line.ts';
import { eachFileQuestion } from '../questions.ts';
import { pathToChoose } from '../response-list.ts';
import { type CrushSettings, toPackOptions } from '../settings.ts';

interface DryRun extends Outcome {
  files: number;
  originalBytes: number;
  entries: ListedEntry[];
}

export async function run(settings: CrushSettings, { terminal }: ModeContext<CrushSettings>): Promise<DryRun> {
  const { out } = terminal;
  const query = eachFileQuestion(settings, terminal);
  const never = [...(settings.never ?? []), ...out.files];
  const options = { ...toPackOptions(settings), ...terminal.watch(), query, never };
  const { entries } = await withRun(options, (shared) => previewRecipe(options, settings.snapshot, shared));
  terminal.screen.clearStatus();
  if (out.isTerminal && !settings.json) await out.print(listing(entries, out.style));
  else if (!settings.json)
    await out.print(entries.flatMap((entry) => pathToChoose(entry) ?? []).map((path) => nameLine(path, out)));
  terminal.tell([`Would store ${listingSummary(entries)}.`]);
  const { files, bytes } = totalsOf(entries);
  return {
    files,
    originalBytes: bytes,
    entries: settings.json ? entries.map(publicEntry) : [],
    warnings: terminal.warnings,
  };
}
