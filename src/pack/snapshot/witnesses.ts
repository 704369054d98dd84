import type { Entry } from '../../base/entry.ts';
import { byPath } from '../../base/names.ts';
import type { Change } from '../../formats/incremental/increment.ts';
import type { Mark } from '../../formats/incremental/marks.ts';

type Tree = ReadonlyMap<string, Entry>;

const MOST_CHANGES = 16;
const LONGEST_TRAIL = 32;

/** A few of the paths by which a restored tree shows whether it is `before` or `after`. Newer files go first. */
export function sampleChanges(before: Tree, after: Tree): Change[] {
  const changes: Change[] = [];
  const consider = (path: string): void => {
    const change = changeAt(path, before.get(path), after.get(path));
    if (change) changes.push(change);
  };
  for (const path of after.keys()) consider(path);
  for (const path of before.keys()) if (!after.has(path)) consider(path);
  const timeOf = (change: Change): number => Number((change.after ?? change.before)?.mtimeNs ?? 0n);
  changes.sort((a, b) => timeOf(b) - timeOf(a) || byPath(a, b));
  const gone = changes.filter((change) => !change.after).slice(0, MOST_CHANGES / 4);
  return [...changes.filter((change) => change.after).slice(0, MOST_CHANGES - gone.length), ...gone].sort(byPath);
}

/** The older marks that still hold, behind those of the latest changes. */
export function extendTrail(trail: readonly Mark[], changes: readonly Change[], tree: Tree): Mark[] {
  const fresh = changes.map(({ path, after }) => ({ path, entry: after }));
  return [...fresh, ...stillTrue(trail, tree).filter((old) => !fresh.some(({ path }) => path === old.path))].slice(
    0,
    LONGEST_TRAIL,
  );
}

function stillTrue(trail: readonly Mark[], tree: Tree): Mark[] {
  return trail.filter(({ path, entry }) => {
    const now = tree.get(path);
    return looksAlike(entry, now) && (entry?.mode === undefined || entry.mode === now?.mode);
  });
}

/** Modes count only where nothing else has changed, as some disks keep none. */
function changeAt(path: string, before: Entry | undefined, after: Entry | undefined): Change | undefined {
  const alike = looksAlike(before, after);
  if (alike && before?.mode === after?.mode) return undefined;
  return { path, before: before && outline(before, alike), after: after && outline(after, alike) };
}

/** The part of an entry that stays as it was restored. Anybody's new file changes a folder's time. */
export function outline({ path, type, size, mtimeNs, mode, target }: Entry, withMode = false): Entry {
  return {
    path,
    type,
    size,
    target,
    mtimeNs: type === 'file' ? mtimeNs : undefined,
    mode: withMode ? mode : undefined,
  };
}

function looksAlike(a: Entry | undefined, b: Entry | undefined): boolean {
  if (!a || !b) return a === b;
  return (
    a.type === b.type && a.size === b.size && a.target === b.target && (a.type !== 'file' || a.mtimeNs === b.mtimeNs)
  );
}
