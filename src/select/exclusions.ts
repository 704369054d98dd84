import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { basename, isAbsolute, join } from 'node:path';
import { diskPath } from '../base/names.ts';
import { WORK_PREFIX } from '../base/work-folder.ts';
import type { Wishes } from './choices.ts';
import { exists, locate, realLocation, realPath } from './disk.ts';
import type { SelectOptions } from './options.ts';
import type { Place } from './pathspec.ts';
import { PatternSet } from './patterns.ts';
import { childPath, storedName, WINDOWS, withSlashes } from './stored-name.ts';
import { tarExclusion } from './tar-exclude.ts';

export type Exclusion = (place: Place, isFolder: boolean) => boolean;

const VCS_NAMES = [
  ...['CVS', '.cvsignore', 'RCS', 'SCCS', '.svn', '.git', '.gitignore', '.gitattributes', '.gitmodules'],
  ...['.arch-ids', '{arch}', '=RELEASE-ID', '=meta-update', '=update', '.bzr', '.bzrignore', '.bzrtags'],
  ...['.hg', '.hgignore', '.hgtags', '_darcs'],
];

/** `-x`, `--exclude` and `--exclude-vcs`. */
export function exclusionByName(wishes: Wishes, options: SelectOptions, cwd: string): Exclusion {
  const excludes = [...wishes.excludes, ...(options.excludeVcs ? VCS_NAMES.map((pattern) => ({ pattern })) : [])];
  const tests: Exclusion[] = [];
  if (wishes.exceptions.length > 0) tests.push(exceptionTest(wishes, options.caseSensitive ?? false, cwd));
  if (excludes.length > 0) {
    const excluded = tarExclusion(excludes);
    // With nothing named, a tar user thinks of the files as under `.`.
    tests.push(({ name }) => excluded(name) || (wishes.everything && excluded(`./${name}`)));
  }
  return (place, isFolder) => tests.some((test) => test(place, isFolder));
}

function exceptionTest(wishes: Wishes, caseSensitive: boolean, cwd: string): Exclusion {
  const all = new PatternSet(caseSensitive);
  const absolute = new PatternSet(caseSensitive);
  for (const spec of wishes.exceptions) {
    const pinned = spec.literal || exists(locate(spec.folder, spec.text));
    const text = WINDOWS ? withSlashes(spec.text) : spec.text;
    all.add(spec, text, pinned);
    if (isAbsolute(withSlashes(text))) absolute.add(spec, text, pinned);
  }
  const here = childPath(portable(cwd), '');
  return ({ name, source }, isFolder) => {
    if (!absolute.empty && absolute.covers(storedName(portable(source)), isFolder)) return true;
    if (!isAbsolute(name)) return all.covers(storedName(name), isFolder);
    // The folders above an absolute name are not what -xtmp means.
    return (
      all.matches(storedName(name), isFolder) ||
      (name.startsWith(here) && all.covers(name.slice(here.length), isFolder))
    );
  };
}

function portable(path: string): string {
  return WINDOWS ? withSlashes(path) : path;
}

/** Whether a file is the archive, one of its volumes, its index or a work file. `name` is the last part of `source`. */
export function ownFileTest(never: readonly string[]): (source: string, name: string) => boolean {
  const paths = [...new Set(never.flatMap((path) => [realLocation(path), realPath(path)]))];
  const names = paths.map((path) => basename(path));
  return (source, name) => {
    if (name.startsWith(WORK_PREFIX)) return true;
    if (!names.some((own) => name.startsWith(own))) return false;
    const real = realLocation(source);
    return paths.some((path) => real === path || (real.startsWith(path) && isVolume(path, real.slice(path.length))));
  };
}

/** `backup.zip.2024` is somebody's file, unless there are that many volumes. */
function isVolume(archive: string, suffix: string): boolean {
  return /^\.\d{3}$/.test(suffix) || (/^\.\d{4,}$/.test(suffix) && exists(`${archive}.999`));
}

const CACHE_TAG = 'CACHEDIR.TAG';
const CACHE_SIGNATURE = 'Signature: 8a477f597d28d172789f06886806bc55';

/** `--exclude-tag` and `--exclude-caches`: of a tagged folder's names, only the tag is left. */
export function withoutTagged(folder: string, names: string[], options: SelectOptions): string[] {
  const tag = options.excludeTags?.find((name) => exists(join(folder, name)));
  if (tag !== undefined) return names.filter((name) => name === tag);
  return options.excludeCaches && names.includes(CACHE_TAG) && isCacheTag(join(folder, CACHE_TAG))
    ? [CACHE_TAG]
    : names;
}

function isCacheTag(file: string): boolean {
  const head = Buffer.alloc(CACHE_SIGNATURE.length);
  let handle: number | undefined;
  try {
    if (!statSync(diskPath(file)).isFile()) return false;
    handle = openSync(diskPath(file), 'r');
    readSync(handle, head);
    return head.toString('latin1') === CACHE_SIGNATURE;
  } catch {
    return false;
  } finally {
    if (handle !== undefined) closeSync(handle);
  }
}
