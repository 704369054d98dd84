import type { SourceEntry } from '../base/entry.ts';

/**
 * Makes the first name of each file the `file`, and its later names hard links to that one. Call it again after
 * dropping or reordering entries. The entries given are left as they are.
 */
export function relinkHardLinks(entries: readonly SourceEntry[]): SourceEntry[] {
  const firstNames = new Map<string, string>();
  return entries.map((entry) => {
    const { fileSystem, inode, size } = entry.stamp;
    if (fileSystem === undefined) return entry;
    const key = `${fileSystem}:${inode}`;
    const target = firstNames.get(key);
    if (target !== undefined) return { ...entry, type: 'hardlink', size: 0, target };
    firstNames.set(key, entry.path);
    return entry.type === 'file' ? entry : { ...entry, type: 'file', size, target: undefined };
  });
}
