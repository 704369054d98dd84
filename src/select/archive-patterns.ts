import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { comparePaths, diskPath } from '../base/names.ts';
import { WORK_PREFIX } from '../base/work-folder.ts';

/**
 * The files that the patterns name, each once, as the user would write them. A file that exists as typed is no
 * pattern. Otherwise `*`, `?` and `**` match in either case, and links to folders are not followed.
 */
export async function findArchives(
  patterns: readonly string[],
  cwd = '',
  onUnmatched?: (pattern: string) => void,
): Promise<string[]> {
  const found = new Map<string, string>();
  for (const pattern of patterns) {
    const names = isFile(resolve(cwd, pattern)) ? [pattern] : await matching(pattern, resolve(cwd));
    if (names.length === 0) onUnmatched?.(pattern);
    for (const name of names) if (!found.has(resolve(cwd, name))) found.set(resolve(cwd, name), name);
  }
  return [...found.values()];
}

async function matching(pattern: string, cwd: string): Promise<string[]> {
  const { default: glob } = await import('fast-glob');
  // Brackets and the like are letters, as in a pathspec.
  const escaped = pattern.replaceAll('\\', '/').replace(/[^*?/]+/g, (text) => glob.escapePath(text));
  const names = await glob(escaped, {
    cwd,
    dot: true,
    caseSensitiveMatch: false,
    followSymbolicLinks: false,
    suppressErrors: true,
    ignore: [`**/${WORK_PREFIX}*/**`],
  });
  return names.sort(comparePaths);
}

function isFile(path: string): boolean {
  try {
    return statSync(diskPath(path)).isFile();
  } catch {
    return false;
  }
}
