import { unpackDisplay } from '../../../report/unpack-display.ts';
import type { UnpackOptions, UnpackResult } from '../../../unpack/options.ts';
import { unpack } from '../../../unpack/unpack.ts';
import type { ModeContext } from '../../command.ts';
import { nameLine } from '../../terminal/name-line.ts';
import type { Terminal } from '../../terminal/terminal.ts';
import type { UncrushSettings } from '../settings.ts';
import { unpackJob } from '../unpack-job.ts';

const BEYOND_US = ['encrypted', 'unsupported', 'program-missing'];

/** Extracts, or under `--test` only checks. */
export async function run(
  settings: UncrushSettings,
  { terminal }: ModeContext<UncrushSettings>,
): Promise<UnpackResult> {
  const result = await extractWith(unpack, settings, terminal);
  // As with unzip: members that are whole but beyond us were skipped, and the run has failed only if all of them were.
  for (const warning of result.files > 0 ? result.warnings : []) {
    if (warning.path !== undefined && BEYOND_US.includes(warning.code)) warning.level = 'warning';
  }
  return result;
}

export async function extractWith<Result extends UnpackResult>(
  extract: (options: UnpackOptions) => Promise<Result>,
  settings: UncrushSettings,
  terminal: Terminal,
): Promise<Result> {
  const job = unpackJob(settings, terminal);
  const listed = settings.namesOnly && !settings.json;
  const result = await extract({
    ...job,
    onEntry(entry) {
      job.onEntry?.(entry);
      if (!listed || entry.type === 'folder') return;
      terminal.screen.clearStatus();
      terminal.out.add(nameLine(entry.path, terminal.out));
    },
  });
  if (!listed) terminal.tell(unpackDisplay(result, job, terminal.screen.style));
  terminal.tellTotals('read', result.bytes, result.seconds);
  return result;
}
