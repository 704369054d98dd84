import { posix } from 'node:path';

const UNTIDY = /(?:^|\/)\.{0,2}(?:\/|$)/;
const DRIVE = /^[a-z]:/i;
const ABOVE = /^\/|^(?:\.\.(?:\/|$))+/;

export const WINDOWS = process.platform === 'win32';

/** What a stored name cannot begin with: a drive on Windows, `/`, or a run of `..`. Empty if there is none. */
export function droppedPrefix(path: string): string {
  const drive = (WINDOWS && DRIVE.exec(path)?.[0]) || '';
  if (!UNTIDY.test(path)) return drive;
  return drive + (ABOVE.exec(posix.normalize(path.slice(drive.length)))?.[0] ?? '');
}

/** The path made relative, with no empty, `.` or `..` part. Empty if nothing is left. */
export function storedName(path: string): string {
  const local = WINDOWS ? withoutDrive(path) : path;
  if (!UNTIDY.test(local)) return local;
  if (local.startsWith('./') && !UNTIDY.test(local.slice(2))) return local.slice(2);
  return posix.resolve('/', local).slice(1);
}

export function withoutDrive(path: string): string {
  return path.replace(DRIVE, '');
}

export function lastPart(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** Unlike `path.join` it keeps `.` and `..`, and an empty `folder` adds nothing. */
export function childPath(folder: string, name: string): string {
  return folder === '' || folder.endsWith('/') ? folder + name : `${folder}/${name}`;
}

export function withSlashes(path: string): string {
  return path.replaceAll('\\', '/');
}

/** A loop, because a regular expression takes quadratic time on a name full of slashes. */
export function withoutEndSlashes(path: string): string {
  let end = path.length;
  while (end > 1 && path[end - 1] === '/') end--;
  return path.slice(0, end);
}
