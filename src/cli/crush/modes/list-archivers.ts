import { archiverStatuses } from '../../../../adapters/choose.ts';
import { type ArchiverRow, archiverTable } from '../../../report/archiver-table.ts';
import type { ModeContext, Outcome } from '../../command.ts';
import type { CrushSettings } from '../settings.ts';

export async function run(
  { json }: CrushSettings,
  { terminal }: ModeContext<CrushSettings>,
): Promise<Outcome & { archivers: ArchiverRow[] }> {
  const archivers = (await archiverStatuses()).map(({ name, extensions, builtin, program }) => ({
    name,
    extensions,
    builtin,
    program: program?.usable ? program.program : null,
    howToGet: program && !program.usable ? program.howToGet : null,
  }));
  if (!json) await terminal.out.print(archiverTable(archivers, terminal.out.style));
  return { archivers, warnings: [] };
}
