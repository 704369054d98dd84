import type { UnpackResult } from '../../../unpack/options.ts';
import { unpack } from '../../../unpack/unpack.ts';
import type { ModeContext } from '../../command.ts';
import { jsonClash } from '../../terminal/standard-output.ts';
import type { UncrushSettings } from '../settings.ts';
import { unpackJob } from '../unpack-job.ts';

export async function run(
  settings: UncrushSettings,
  { terminal }: ModeContext<UncrushSettings>,
): Promise<UnpackResult> {
  if (settings.json) throw jsonClash('the files');
  const job = { ...unpackJob(settings, terminal), stdout: process.stdout };
  // The files are likely to reach the same terminal, if only through a pager.
  const result = await terminal.screen.without(() => unpack(job));
  terminal.tellTotals('read', result.bytes, result.seconds);
  return result;
}
