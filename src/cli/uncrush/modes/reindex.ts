import { type ReindexResult, reindex } from '../../../pack/reindex.ts';
import { printable } from '../../../report/text.ts';
import { counted } from '../../../report/units.ts';
import type { ModeContext } from '../../command.ts';
import { refuseOperands, toUnpackOptions, type UncrushSettings } from '../settings.ts';

export async function run(
  settings: UncrushSettings,
  { terminal }: ModeContext<UncrushSettings>,
): Promise<ReindexResult> {
  refuseOperands(settings, '--reindex');
  const result = await reindex({ ...toUnpackOptions(settings), ...terminal.watch() });
  terminal.tell([
    `${printable(result.index)}: the index of ${printable(result.archive)}, ${counted(result.files, 'file')}`,
  ]);
  return result;
}
