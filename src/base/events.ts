import { CrushError, type ErrorCode } from './errors.ts';

/** Something that the user should know, though the run goes on. */
export interface Warning {
  /** A `notice` leaves the exit status alone, a `warning` makes it 1, an `error` 2. */
  level: 'notice' | 'warning' | 'error';
  /** Stable, in lower case with hyphens; the key for `--warning=no-KEY`. */
  code: string;
  message: string;
  hint?: string | undefined;
  path?: string | undefined;
}

export interface Progress {
  stage: 'select' | 'scan' | 'pack' | 'verify' | 'extract';
  /** Bytes; files while selecting. */
  done: number;
  /** Undefined where it is not known in advance. */
  total: number | undefined;
}

/** A failure that cost one member, or one part of the archive, and not the run. */
export function failureWarning(error: CrushError, path = error.path): Warning {
  const message = path === undefined || error.message.includes(path) ? error.message : `${path}: ${error.message}`;
  return { level: 'error', code: error.code.toLowerCase().replaceAll('_', '-'), message, hint: error.hint, path };
}

/** The failure that `failureWarning` was made from. */
export function warningFailure({ code, message, hint, path }: Warning): CrushError {
  return new CrushError(code.toUpperCase().replaceAll('-', '_') as ErrorCode, message, { hint, path });
}
