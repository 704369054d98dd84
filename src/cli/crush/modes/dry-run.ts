import type { SourceEntry } from '../../../base/entry.ts';
import { withRun } from '../../../base/session.ts';
import type { PackOptions } from '../../../pack/options.ts';
import { resolveTarget } from '../../../pack/target.ts';
import { ownIndexes } from '../../../pack/write-index.ts';
import { listing, listingSummary, totalsOf } from '../../../report/listing.ts';
import { select } from '../../../select/select.ts';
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
  const entries = await chosenBy({ ...toPackOptions(settings), ...terminal.watch(), query, never });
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

async function chosenBy(options: PackOptions): Promise<SourceEntry[]> {
  const { path } = resolveTarget(options);
  const never = [...(path ? [path, ...(await ownIndexes(path))] : []), ...(options.never ?? [])];
  const onFound = (done: number): void => options.onProgress?.({ stage: 'select', done, total: undefined });
  return withRun(options, (run) => select(options, { run, never, onFound }));
}
