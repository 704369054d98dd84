import { statSync } from 'node:fs';
import { CrushError } from '../../../base/errors.ts';
import { MiB } from '../../../base/limits.ts';
import { diskPath } from '../../../base/names.ts';
import { parseReport } from '../../../report/files/json.ts';
import { rowTables } from '../../../report/row-tables.ts';
import { type ReportRow, type Totals, totalsOf } from '../../../report/rows.ts';
import { findArchives } from '../../../select/archive-patterns.ts';
import { readLines } from '../../../select/text-lines.ts';
import type { ModeContext, Outcome } from '../../command.ts';
import type { ReportSettings } from '../options/reports.ts';

interface Merged extends Outcome {
  rows: ReportRow[];
  totals: Totals;
}

const LARGEST_REPORT = 256 * MiB;

export async function run(settings: ReportSettings, { terminal }: ModeContext<ReportSettings>): Promise<Merged> {
  const reports: ReportRow[][] = [];
  for (const file of await reportsNamed(settings)) reports.push(await readReport(file, terminal.interrupts.signal));
  const rows = reports.flat();
  if (!settings.json) await terminal.out.print(rowTables(rows, terminal.out.style));
  return { rows, totals: totalsOf(rows), warnings: [] };
}

async function reportsNamed({ operands, report }: ReportSettings): Promise<string[]> {
  const hint = 'write crush --merge a.json b.json --report all.html';
  const files = await findArchives(operands, '', (name) => {
    throw new CrushError('NOT_FOUND', `there is no report "${name}"`, { hint: 'check the name', path: name });
  });
  if (files.length === 0) throw new CrushError('BAD_OPTION', 'no report is named', { hint });
  if (report === undefined || (await findArchives([...files, report])).length > files.length) return files;
  if (!statSync(diskPath(report), { throwIfNoEntry: false })) return files;
  // As when "*.json" is merged into all.json for the second time.
  throw new CrushError('BAD_OPTION', `"${report}" is among the reports to merge, so its rows could count twice`, {
    hint: 'give the merged report another name, or remove it first',
  });
}

async function readReport(file: string, signal: AbortSignal): Promise<ReportRow[]> {
  const notOne = (why: string): CrushError =>
    new CrushError('BAD_OPTION', `"${file}" is not a crush report: ${why}`, { hint: 'name JSON reports', path: file });
  if (statSync(diskPath(file)).size > LARGEST_REPORT) throw notOne('it is far too large');
  // PowerShell redirects --json as UTF-16.
  const lines = await readLines(file, { cwd: '', signal }).catch((error: CrushError) => {
    throw error.code === 'BAD_OPTION' ? notOne('it is not text') : error;
  });
  return parseReport(lines.map(({ text }) => text).join('\n'), file);
}
