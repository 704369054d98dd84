import { parse } from 'node:path';
import { exists, isFolder, locate, namesIn } from './disk.ts';
import { fold, hasWildcards, wildcardTest } from './patterns.ts';
import { childPath, withSlashes } from './stored-name.ts';

/** Something on the disk. */
export interface Place {
  /** Absolute. */
  source: string;
  /** As the user would type it, with `/` between its parts. */
  name: string;
}

export interface PatternParts {
  /** The folders before the first `**`, with a `/` at the end; or empty. */
  head: string;
  /** What to look for in them. */
  tail: string;
  /** It ended in a separator. */
  foldersOnly: boolean;
}

export function splitPattern(pattern: string): PatternParts {
  const text = withSlashes(pattern);
  const { root } = parse(text);
  const parts = text.slice(root.length).split('/').filter(Boolean);
  const deep = parts.indexOf('**');
  const tail = parts.splice(deep >= 0 ? deep : -1).join('/');
  return { head: root + parts.map((part) => `${part}/`).join(''), tail, foldersOnly: text.endsWith('/') };
}

/** The folders that the head of a pattern stands for. */
export function foldersOf(head: string, folder: string, caseSensitive: boolean): Place[] {
  const { root } = parse(head);
  let places = [{ source: locate(folder, root), name: root }];
  for (const part of head.slice(root.length).split('/').filter(Boolean)) {
    places = places.flatMap((place) => matchesIn(place, part, caseSensitive)).filter(({ source }) => isFolder(source));
  }
  return places;
}

function matchesIn(folder: Place, part: string, caseSensitive: boolean): Place[] {
  const placeOf = (name: string): Place => ({
    source: locate(folder.source, name),
    name: childPath(folder.name, name),
  });
  if (exists(locate(folder.source, part))) return [placeOf(part)];
  const pattern = fold(part, caseSensitive);
  const test = hasWildcards(pattern) ? wildcardTest(pattern) : (name: string): boolean => name === pattern;
  try {
    return namesIn(folder.source)
      .filter((name) => test(fold(name, caseSensitive)))
      .map(placeOf);
  } catch {
    // The pathspec then matches nothing, which is reported.
    return [];
  }
}

/** The one file or folder that is meant by a name, which may be in another case or have `\` in it. */
export function findFile(folder: string, name: string): string | undefined {
  if (exists(locate(folder, name))) return locate(folder, name);
  if (hasWildcards(name)) return undefined;
  const { head, tail } = splitPattern(name);
  const found = foldersOf(head, folder, false).flatMap((place) => matchesIn(place, tail, false));
  return found.length === 1 ? found[0]?.source : undefined;
}
