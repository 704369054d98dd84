import type { Entry } from '../../src/base/entry.ts';
import { isUnicode } from '../../src/base/names.ts';

/** What every file system takes. */
const PART_BYTES = 255;
/** macOS allows 1024, and the work folder needs some. */
const PATH_BYTES = 700;
const NOT_ON_WINDOWS = /[\0-\x1f<>:"|?*\\]|[. ]$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Whether the path leads to a place inside a folder however a program reads it, even with DOS's separators. */
export function staysInside(path: string): boolean {
  return !/^([/\\]|[a-z]:)|\0/i.test(path) && !path.split(/[/\\]/).includes('..');
}

/** Whether the entry can be made in a work folder, and named to a program in a list of one name a line. */
export function canBeStaged({ path, target = '.' }: Entry): boolean {
  const fits = (part: string): boolean =>
    part !== '' &&
    part !== '.' &&
    Buffer.byteLength(part) <= PART_BYTES &&
    !(process.platform === 'win32' && NOT_ON_WINDOWS.test(part));
  const isText = (name: string): boolean => isUnicode(name) && /^[^\0\r\n]+$/.test(name);
  const names = [path, target];
  return (
    staysInside(path) &&
    names.every((name) => isText(name) && Buffer.byteLength(name) <= PATH_BYTES) &&
    path.split('/').every(fits)
  );
}

/** The folders that a path leads through, outermost first. */
export function foldersOf(path: string): string[] {
  return Array.from(path.matchAll(/\//g), ({ index }) => path.slice(0, index));
}

/** For a program that takes a folder whole: the paths that lie in no folder among the entries. */
export function outermost(entries: Entry[]): string[] {
  const paths = new Set(entries.map(({ path }) => path));
  return [...paths].filter((path) => !foldersOf(path).some((folder) => paths.has(folder)));
}
