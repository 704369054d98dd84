import type { Entry } from '../../base/entry.ts';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { failureWarning } from '../../base/events.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';

export interface Tally {
  /** Regular files, each hard link counted. */
  files: number;
  bytes: number;
  skipped: number;
  failed: string[];
}

/** After these, the next member would fare no better. */
const FATAL = ['DISK_FULL', 'ABORTED', 'EXISTS', 'BAD_OPTION', 'INTERNAL'];

export function countDone(tally: Tally, { type, size }: Entry): void {
  if (type === 'file' || type === 'hardlink') tally.files++;
  tally.bytes += size;
}

/** Names the member and lets the run go on, if it can. */
export function countFailure(tally: Tally, path: string, cause: unknown, run: Pick<Run, 'signal' | 'warn'>): void {
  throwIfAborted(run.signal);
  const error = toCrushError(cause, `extract "${path}"`, path);
  if (FATAL.includes(error.code)) throw error;
  const warning = failureWarning(error, path);
  // A short name may occur in the message by chance.
  if (!error.message.includes(`"${path}"`)) warning.message = `${path}: ${error.message}`;
  run.warn(warning);
  tally.failed.push(path);
}

export function missingTarget({ target }: Entry): CrushError {
  return new CrushError('NOT_FOUND', `it is a hard link to "${target}", which was not extracted`);
}
