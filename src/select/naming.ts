import type { SourceEntry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import type { Run } from '../base/run.ts';
import type { SelectOptions } from './options.ts';
import { renamer } from './rename.ts';
import { droppedPrefix, lastPart, storedName } from './stored-name.ts';

/** Turns an entry's name as typed into the one to store; undefined if none is left, as for the folder `.`. */
export function namer(options: SelectOptions, run: Pick<Run, 'warn'>): (entry: SourceEntry) => SourceEntry | undefined {
  const transform = renamer({ transforms: options.transforms });
  const strip = renamer({ stripComponents: options.stripComponents });
  const announced = new Set<string>();
  const relative = (path: string): string => {
    const prefix = droppedPrefix(path);
    if (prefix !== '' && !options.noPaths && !announced.has(prefix)) {
      announced.add(prefix);
      run.warn({ level: 'notice', code: 'leading-path', message: `dropped the leading "${prefix}" from names`, path });
    }
    return storedName(path);
  };
  return (found) => {
    if (options.noPaths && found.type === 'folder') return undefined;
    // As in tar, a transform sees a leading ./ so that s,^\.,name, works.
    if (options.transforms?.length && droppedPrefix(found.path) !== '') found.path = relative(found.path);
    const transformed = transform(found);
    if (transformed) transformed.path = relative(transformed.path);
    const entry = transformed?.path ? strip(transformed) : undefined;
    if (entry && options.noPaths) entry.path = lastPart(entry.path);
    if (!entry && found.type !== 'folder') {
      const message = `left out "${found.source}": nothing is left of its name`;
      run.warn({ level: 'notice', code: 'empty-name', message, path: found.path });
    }
    return entry;
  };
}

export function isInside(path: string, folder: string): boolean {
  return path[folder.length] === '/' && path.startsWith(folder);
}

/** From entries in path order, drops a file that was chosen twice, and merges folders of one name. */
export function withoutRepeats(entries: readonly SourceEntry[]): SourceEntry[] {
  return entries.filter((entry, at) => {
    const before = entries[at - 1];
    if (before?.path !== entry.path || before.type !== entry.type) return true;
    return !(entry.type === 'folder' || entry.source === before.source || sameFile(before, entry));
  });
}

/** Inode numbers repeat between file systems, but hardly with the same ctime. */
function sameFile({ stamp: a }: SourceEntry, { stamp: b }: SourceEntry): boolean {
  return a.inode !== 0n && a.inode === b.inode && a.ctimeNs === b.ctimeNs && a.mtimeNs === b.mtimeNs;
}

/** In path order, whatever clashes with an entry follows it at once. */
export function refuseClashes(entries: readonly SourceEntry[], options: SelectOptions): void {
  for (let at = 1; at < entries.length; at++) {
    const [first, second] = [entries[at - 1]!, entries[at]!];
    const same = first.path === second.path;
    if (!same && (first.type === 'folder' || !isInside(second.path, first.path))) continue;
    const message = same
      ? `"${first.source}" and "${second.source}" would both be stored as "${first.path}"`
      : `"${first.source}" would be stored as "${first.path}", which "${second.source}" needs as a folder`;
    const hint = options.noPaths ? 'leave out -n, or exclude one of them' : 'exclude or rename one of them';
    throw new CrushError('NAME_CLASH', message, { hint, path: first.path });
  }
}
