import { accessSync, constants, statSync } from 'node:fs';
import { delimiter, isAbsolute, join } from 'node:path';

/** Not `.bat` or `.cmd`, which only a shell can run. */
const SUFFIXES = process.platform === 'win32' ? ['.exe', '.com', ''] : [''];

/**
 * The full path of the first of these programs that is installed. Relative folders on the PATH are passed over, so
 * that a file among those being packed is never run.
 */
export function findProgram(...names: string[]): string | undefined {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(isAbsolute);
  return names
    .flatMap((name) => (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))))
    .flatMap((path) => SUFFIXES.map((suffix) => path + suffix))
    .find(canRun);
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
