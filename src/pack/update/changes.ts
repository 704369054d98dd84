import { type Entry, NS_PER_SECOND, type SourceEntry, wholeSeconds } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import type { Run } from '../../base/run.ts';
import { relinkHardLinks } from '../../select/hard-links.ts';
import { storedName } from '../../select/stored-name.ts';
import { isReadable } from '../../solid/source-file.ts';
import { clashAmong } from '../rewrite/fit.ts';
import type { Changing } from './changing.ts';

/** How the files that were chosen stand to the archive. */
export interface Changes {
  /** New and newer, to be stored. */
  fresh: SourceEntry[];
  /** The archive's paths that they replace. */
  gone: Set<string>;
  /** Those that the archive seems to hold as they are, each with the old entry that has its content. */
  held: Map<string, Entry>;
  /** Those of which the archive has a later version. */
  older: SourceEntry[];
}

export function changesOf(selected: SourceEntry[], changing: Changing, run: Run): Changes {
  const { entries } = changing.old;
  // Other programs store names such as ./a and /a.
  const byName = new Map([...entries.values()].map((entry) => [storedName(entry.path), entry]));
  const changes: Changes = { fresh: [], gone: new Set(), held: new Map(), older: [] };
  const step = timeStepOf(changing);
  const standings = storable(selected, changing, run).map((entry) => {
    const stored = byName.get(entry.path);
    const holder = stored?.type === 'hardlink' ? entries.get(stored.target ?? '') : stored;
    return { entry, stored, holder, standing: holder ? standingOf(entry, holder, step) : 'newer' };
  });
  // A new name for a file is stored along with its other names, so that they stay one file.
  const changedFiles = new Set(
    standings.filter(({ standing }) => standing === 'newer').map(({ entry }) => fileKey(entry)),
  );
  changedFiles.delete(undefined);
  for (const { entry, stored, holder, standing } of standings) {
    if (standing === 'older') {
      changes.older.push(entry);
    } else if (standing === 'same' && !changedFiles.has(fileKey(entry))) {
      changes.held.set(entry.path, holder as Entry);
    } else if (isReadable(entry, run)) {
      changes.fresh.push(stored ? { ...entry, path: stored.path } : entry);
      if (stored) changes.gone.add(stored.path);
    }
  }
  changes.fresh = relinkHardLinks(changes.fresh);
  refuseNewClash(entries, changes);
  return changes;
}

function fileKey({ stamp: { fileSystem, inode } }: SourceEntry): string | undefined {
  return fileSystem === undefined ? undefined : `${fileSystem}:${inode}`;
}

/** In seconds; 0 is to the nanosecond. */
function timeStepOf({ old, target }: Changing): number {
  if (old.stream === null) return Math.max(1, target.adapter.keeps.timeStep);
  return { cru: 0, tar: 1, cru1: 2 }[old.stream];
}

function standingOf(entry: SourceEntry, stored: Entry, step: number): 'newer' | 'older' | 'same' {
  if (stored.mtimeNs === undefined) return 'newer';
  const onDisk = entry.mtimeNs ?? 0n;
  // A converted archive has whole seconds even in a stream that could hold more.
  const exact = step === 0 && stored.mtimeNs % NS_PER_SECOND !== 0n;
  const ahead = exact ? Number(onDisk - stored.mtimeNs) : wholeSeconds(onDisk) - wholeSeconds(stored.mtimeNs);
  if (Math.abs(ahead) >= Math.max(step, 1)) return ahead > 0 ? 'newer' : 'older';
  const isFile = entry.type === 'file' || entry.type === 'hardlink';
  const same = isFile
    ? stored.type === 'file' && stored.size === entry.stamp.size
    : stored.type === entry.type && stored.target === entry.target;
  return same ? 'same' : 'newer';
}

/** As the format's own archiver would store them: without entries for folders, or hard links, if it has none. */
function storable(selected: SourceEntry[], { old, target }: Changing, run: Run): SourceEntry[] {
  const types = old.stream === null ? target.adapter.keeps.types : old.stream === 'cru1' ? ['file'] : undefined;
  if (!types) return selected;
  const parents = new Set(types.includes('folder') ? [] : selected.map(({ path }) => path.replace(/\/[^/]*$|.*/s, '')));
  const entries = selected.filter(({ path }) => !parents.has(path));
  if (types.includes('hardlink')) return entries;
  const link = entries.find(({ type }) => type === 'hardlink');
  if (link) {
    const message = `"${target.name}" cannot hold hard links, so those such as "${link.path}" are separate files in it`;
    run.warn({ level: 'notice', code: 'hard-links-copied', message });
  }
  return entries.map((entry) => {
    const stamp = { ...entry.stamp, fileSystem: undefined };
    return entry.type === 'hardlink'
      ? { ...entry, type: 'file', size: stamp.size, target: undefined, stamp }
      : { ...entry, stamp };
  });
}

function refuseNewClash(entries: Map<string, Entry>, { fresh, gone }: Changes): void {
  const staying = [...entries.values()].filter(({ path }) => !gone.has(path));
  const clash = clashAmong([...staying, ...fresh]);
  if (clash === undefined) return;
  throw new CrushError('NAME_CLASH', `the archive was left as it is, because in it ${clash}`, {
    hint: 'first remove the older of the two with --delete',
  });
}
