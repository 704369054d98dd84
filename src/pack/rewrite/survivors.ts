import type { Entry } from '../../base/entry.ts';

/** An entry of the old archive as it is to be in the new. */
export interface Survivor {
  entry: Entry;
  /** The old entry that holds its content: itself, or what it was a hard link to. */
  holder: string;
}

/** What stays when the paths in `gone` go, by path. The first hard link left of a file takes the file's place. */
export function survivorsOf(entries: Map<string, Entry>, gone: ReadonlySet<string>): Map<string, Survivor> {
  const survivors = new Map<string, Survivor>();
  const holders = new Map<string, string>();
  const heirs = new Map<string, string>();
  for (const [path, entry] of entries) {
    const holder = entry.type === 'hardlink' ? (holders.get(entry.target ?? '') as string) : path;
    holders.set(path, holder);
    if (gone.has(path)) continue;
    const heir = heirs.get(holder);
    if (heir === undefined) heirs.set(holder, path);
    const kept = heir === undefined ? { ...(entries.get(holder) as Entry), path } : { ...entry, target: heir };
    survivors.set(path, { entry: kept, holder });
  }
  return survivors;
}
