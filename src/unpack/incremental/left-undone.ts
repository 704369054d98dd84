import { CrushError } from '../../base/errors.ts';
import type { Run } from '../../base/run.ts';
import { decodeIncrement } from '../../formats/incremental/increment.ts';

/** Says what an ordinary extraction of an incremental archive has not done. */
export function noteLeftUndone(record: Buffer, run: Run): void {
  const what = undone(record);
  if (what === '') return;
  const message = `nothing was deleted or renamed, though this incremental archive records ${what}`;
  run.warn({ level: 'notice', code: 'not-applied', message, hint: 'pass --incremental to apply such an archive' });
}

function undone(record: Buffer): string {
  try {
    const { deletions, renames } = decodeIncrement(record);
    const count = ({ length }: unknown[], noun: string): string[] =>
      length === 0 ? [] : [`${length} ${noun}${length === 1 ? '' : 's'}`];
    return [...count(deletions, 'deletion'), ...count(renames, 'renamed folder')].join(' and ');
  } catch (error) {
    if (!(error instanceof CrushError)) throw error;
    return 'changes that this release cannot read';
  }
}
