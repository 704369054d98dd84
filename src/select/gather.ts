import { CrushError } from '../base/errors.ts';
import { isUnicode } from '../base/names.ts';
import type { PlacedPathspec, Wishes } from './choices.ts';
import { exists, isFolder, isLink, locate, realPath } from './disk.ts';
import type { SelectOptions } from './options.ts';
import { foldersOf, type PatternParts, type Place, splitPattern } from './pathspec.ts';
import { hasWildcards, PatternSet } from './patterns.ts';
import { lastPart, WINDOWS, withoutEndSlashes, withSlashes } from './stored-name.ts';
import { placeOf } from './text-lines.ts';
import { type Search, Walk, type WalkSettings } from './walk.ts';

/** Patterns that begin alike share one pass over the disk. */
interface SharedSearch extends Search {
  folder: string;
  head: string;
}

/** Finds on the disk all that the pathspecs mean, and says which of them mean nothing. */
export async function gather(wishes: Wishes, settings: WalkSettings): Promise<Walk> {
  const { options, run } = settings;
  wishes.folders.forEach(checkFolder);
  const walk = new Walk(settings);
  const searches = new Map<string, SharedSearch>();
  const sought = new Map<PlacedPathspec, Search | undefined>();
  if (wishes.everything) addPattern(searches, { text: '*', literal: false, folder: wishes.folder }, options);
  for (const spec of wishes.pathspecs) {
    const place = namedPlace(spec);
    if (place) await walk.take(place);
    else sought.set(spec, spec.literal || spec.text === '' ? undefined : addPattern(searches, spec, options));
  }
  for (const search of searches.values()) {
    for (const place of foldersOf(search.head, search.folder, options.caseSensitive ?? false)) {
      await walk.search(place, search);
    }
  }
  for (const [spec, search] of sought) {
    if (search?.files.used.has(spec) || search?.folders.used.has(spec)) continue;
    const message = `${spec.line ? `${placeOf(spec.line)}: ` : ''}nothing matches "${spec.text}"`;
    const hint = isUnicode(spec.text) ? undefined : 'if the list is in a code page, name it with --encoding';
    run.warn({ level: 'warning', code: 'no-match', message, hint, path: spec.text });
  }
  return walk;
}

function checkFolder(folder: string): void {
  if (isFolder(folder)) return;
  throw new CrushError('NOT_FOUND', `there is no folder "${folder}"`, { hint: 'check --directory', path: folder });
}

/** What a pathspec names as typed, or with `\` for `/`. With a `/` at the end, a link means the folder behind it. */
function namedPlace({ text, literal, folder }: PlacedPathspec): Place | undefined {
  const slashed = withSlashes(text);
  const spellings = WINDOWS ? [slashed] : literal || slashed === text ? [text] : [text, slashed];
  const typed = spellings.find((spelling) => spelling !== '' && exists(locate(folder, spelling)));
  if (typed === undefined) return undefined;
  const source = locate(folder, typed);
  const name = withoutEndSlashes(typed);
  if (!/\/$|(?:^|\/)\.$/.test(typed)) return { source, name };
  return isFolder(source) ? { source: isLink(source) ? realPath(source) : source, name } : undefined;
}

function addPattern(searches: Map<string, SharedSearch>, spec: PlacedPathspec, options: SelectOptions): Search {
  const parts = splitPattern(spec.text);
  const { head, tail, foldersOnly } = parts;
  const key = `${spec.folder}\0${head}`;
  const caseSensitive = options.caseSensitive ?? false;
  const search = searches.get(key) ?? {
    folder: spec.folder,
    head,
    files: new PatternSet(caseSensitive),
    folders: new PatternSet(caseSensitive),
    deep: false,
    hasWildcards: false,
  };
  searches.set(key, search);
  if (!foldersOnly) search.files.add(spec, options.recursive && !tail.includes('/') ? tail : `/${tail}`);
  if (takesFolders(parts, options)) search.folders.add(spec, `/${tail}`);
  search.deep ||= (options.recursive && !foldersOnly) || tail.split('/').includes('**');
  search.hasWildcards ||= hasWildcards(tail);
  return search;
}

/** Wildcards stand for files. With `-r` they also take the folders that a shell would have put in their place. */
function takesFolders({ tail, foldersOnly }: PatternParts, options: SelectOptions): boolean {
  const last = lastPart(tail);
  if (foldersOnly || last === '**' || !hasWildcards(last)) return true;
  return !tail.includes('/') && Boolean(options.recursive || options.noRecursion);
}
