/** Stable: scripts may rely on these. Later releases may add more. */
export type ErrorCode =
  | 'BAD_OPTION'
  | 'NO_FILES'
  | 'NOT_FOUND'
  | 'EXISTS'
  | 'NAME_CLASH'
  | 'DOES_NOT_FIT'
  | 'NOT_AN_ARCHIVE'
  | 'DAMAGED'
  | 'TRUNCATED'
  | 'NEWER_FORMAT'
  | 'UNSUPPORTED'
  | 'ENCRYPTED'
  | 'UNSAFE_PATH'
  | 'OUT_OF_SEQUENCE'
  | 'LIMIT'
  | 'PROGRAM_MISSING'
  | 'PROGRAM_FAILED'
  | 'SOURCE_CHANGED'
  | 'VERIFY_FAILED'
  | 'DISK_FULL'
  | 'PERMISSION'
  | 'IO'
  | 'ABORTED'
  | 'INTERNAL';

export interface ErrorDetails {
  /** What to try. */
  hint?: string | undefined;
  path?: string | undefined;
  cause?: unknown;
}

/** Every failure that crush reports: the message says what happened and why, the hint what to try. */
export class CrushError extends Error {
  override readonly name = 'CrushError';
  readonly code: ErrorCode;
  readonly hint: string | undefined;
  readonly path: string | undefined;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    super(message, details.cause === undefined ? undefined : { cause: details.cause });
    this.code = code;
    this.hint = details.hint;
    this.path = details.path;
  }
}

export function damaged(why: string): CrushError {
  return new CrushError('DAMAGED', `the archive is damaged: ${why}`, { hint: 'try another copy of it' });
}

export function truncated(where: string): CrushError {
  return new CrushError('TRUNCATED', `the archive is cut off ${where}`, { hint: 'copy or download it again' });
}

export function newerFormat(what: string): CrushError {
  return new CrushError('NEWER_FORMAT', `the archive was made by a newer crush: it uses ${what}`, {
    hint: 'update crush-archiver',
  });
}

export function hasCode(error: unknown, ...codes: ErrorCode[]): error is CrushError {
  return error instanceof CrushError && codes.includes(error.code);
}

export function isDamage(error: unknown): error is CrushError {
  return hasCode(error, 'DAMAGED', 'TRUNCATED');
}

const SYSTEM_ERRORS: Record<string, [ErrorCode, string, string]> = {
  ENOENT: ['NOT_FOUND', 'no such file or folder', 'check the name'],
  ENOTDIR: ['NOT_FOUND', 'a part of the path is not a folder', 'check the name'],
  EISDIR: ['IO', 'it is a folder', 'name a file'],
  EEXIST: ['EXISTS', 'it already exists', 'move it away, or choose another name'],
  ENAMETOOLONG: ['IO', 'the name is too long for this file system', 'use a shorter path'],
  ENOSPC: ['DISK_FULL', 'no space left on the disk', 'free some space, or write to another disk'],
  EDQUOT: ['DISK_FULL', 'the disk quota is used up', 'free some space, or write to another disk'],
  EFBIG: ['DISK_FULL', 'the file is larger than is allowed here', 'write to another disk'],
  EACCES: ['PERMISSION', 'permission denied', 'check its permissions, and those of its folder'],
  EPERM: ['PERMISSION', 'not permitted', 'check its permissions, and those of its folder'],
  EROFS: ['PERMISSION', 'the file system is read-only', 'write to another disk'],
  EIO: ['IO', 'input/output error', 'check the disk'],
};

/** Any thrown value as a CrushError. `doing` completes "cannot ...", as in `read "notes.txt"`. */
export function toCrushError(error: unknown, doing = 'go on', path?: string): CrushError {
  if (error instanceof CrushError) return error;
  const { code, syscall, name, message = String(error) } = Object(error) as Partial<NodeJS.ErrnoException>;
  if (name === 'AbortError') return new CrushError('ABORTED', 'interrupted', { cause: error });
  const [ours, why, hint] =
    SYSTEM_ERRORS[code ?? ''] ?? (syscall ? ['IO', message] : ['INTERNAL', message, 'this is a bug: please report it']);
  return new CrushError(ours, `cannot ${doing}: ${why}`, { hint, path, cause: error });
}
