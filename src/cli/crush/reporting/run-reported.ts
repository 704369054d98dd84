import { mkdirSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { CrushError, toCrushError } from '../../../base/errors.ts';
import { failureWarning } from '../../../base/events.ts';
import { diskPath } from '../../../base/names.ts';
import { throwIfAborted } from '../../../base/run.ts';
import { withRun } from '../../../base/session.ts';
import { makeWorkFolder } from '../../../base/work-folder.ts';
import { archiveExists, finalPath } from '../../../pack/commit/commit.ts';
import { writeAtomically } from '../../../pack/commit/write-index.ts';
import { formatOf } from '../../../report/files/formats.ts';
import { printable } from '../../../report/text.ts';
import { realLocation } from '../../../select/disk.ts';
import type { Mode, ModeContext, Outcome } from '../../command.ts';
import type { Terminal } from '../../terminal/terminal.ts';
import type { ReportSettings } from '../options/reports.ts';
import { runForRows } from './run-for-rows.ts';

const NOTHING_TO_REPORT = ['dry-run', 'estimate', 'list-archivers'];

/** Runs the mode, and writes its rows to `file`. */
export async function runReported(
  mode: Mode<ReportSettings>,
  file: string,
  given: ReportSettings,
  context: ModeContext<ReportSettings>,
): Promise<Outcome> {
  const { terminal } = context;
  const format = formatOf(file);
  if (NOTHING_TO_REPORT.includes(mode.option ?? '')) {
    throw new CrushError('BAD_OPTION', `--${mode.option} makes no archive, so --report has no sizes to give`, {
      hint: 'leave out --report, or use --survey',
    });
  }
  const path = await checkPlace(file, given.archive);
  // Under -q alone the loser of the contest is stopped early, and a report needs its size.
  const settings = { ...given, json: given.json || given.quiet, never: [...(given.never ?? []), path] };
  const { outcome, rows } = await runForRows(mode, settings, context, format.analyses);
  if (rows) await write(Buffer.from(format.render(rows)), path, file, terminal);
  else terminal.warn({ level: 'warning', code: 'no-report', message: 'no archive was made, so there is no report' });
  return outcome;
}

/** Returns where the report's bytes go, having made sure that they can. */
async function checkPlace(file: string, archive: string | undefined): Promise<string> {
  const path = resolve(file);
  if (archive !== undefined) refuseAsArchive(archive, path);
  try {
    archiveExists(path, file);
    (await makeWorkFolder(dirname(finalPath(path)))).remove();
  } catch (error) {
    const { code, cause, hint } = toCrushError(error);
    const doing = `write the report "${file}"`;
    if (code !== 'EXISTS')
      throw cause ? toCrushError(cause, doing, file) : new CrushError(code, `cannot ${doing}`, { hint });
    throw new CrushError(code, `cannot ${doing}: it is not a regular file`, {
      hint: 'choose another name',
      path: file,
    });
  }
  return finalPath(path);
}

export function refuseAsArchive(archive: string, report: string): void {
  const place = (name: string): string => realLocation(finalPath(resolve(name))).toLowerCase();
  if (place(archive) !== place(report)) return;
  throw new CrushError('BAD_OPTION', `"${archive}" cannot be both the archive and the report`, {
    hint: 'give the report another name',
  });
}

/** The work is done by now, so its result is still shown if this fails. */
async function write(bytes: Buffer, path: string, file: string, terminal: Terminal): Promise<void> {
  const { signal } = terminal.interrupts;
  try {
    // -m removes the folders that it has emptied.
    mkdirSync(diskPath(dirname(path)), { recursive: true });
    await withRun({ signal }, (run) => writeAtomically(path, [bytes], run));
    terminal.tell([`The report is in ${printable(file)}.`]);
  } catch (error) {
    throwIfAborted(signal);
    terminal.warn(failureWarning(toCrushError(error)));
  }
}
