import { type BigIntStats, lstatSync, statSync } from 'node:fs';
import { basename, sep } from 'node:path';
import type { EntryType, SourceEntry } from '../base/entry.ts';
import { toCrushError } from '../base/errors.ts';
import { diskPath } from '../base/names.ts';
import { breathe, type Run } from '../base/run.ts';
import { namesIn, realPath } from './disk.ts';
import { type Exclusion, withoutTagged } from './exclusions.ts';
import { IgnoreRules } from './ignore-files.ts';
import type { SelectOptions } from './options.ts';
import type { Place } from './pathspec.ts';
import type { PatternSet } from './patterns.ts';
import { sourceEntry, typeOf } from './source-entry.ts';
import { childPath } from './stored-name.ts';

export interface WalkSettings {
  options: SelectOptions;
  run: Pick<Run, 'signal' | 'warn'>;
  excluded: Exclusion;
  isOwnFile(source: string, name: string): boolean;
  onFound?: ((count: number) => void) | undefined;
}

/** Patterns to look for in one folder, as paths from there. */
export interface Search {
  files: PatternSet;
  /** A folder that one of these matches is taken whole. */
  folders: PatternSet;
  /** Whether to look in subfolders. */
  deep: boolean;
  /** Whether the user would want to hear that subfolders were not searched. */
  hasWildcards: boolean;
}

interface Found extends Place {
  stats: BigIntStats;
  type: EntryType | undefined;
}

interface Folder extends Found {
  parent: Folder | undefined;
  ignores: IgnoreRules | undefined;
  /** The path from where the search began. */
  way: string;
  /** All that is in it is wanted, whether or not it matches. */
  whole: boolean;
}

const BIGINT = { bigint: true } as const;
const NAMES_PER_BREATH = 256;

/** Gathers entries from the disk. It opens only folders, and the tag and ignore files that options ask for. */
export class Walk {
  readonly entries: SourceEntry[] = [];
  /** Folders that a search passed by for want of `-r`. */
  readonly leftOut: Place[] = [];
  readonly #settings: WalkSettings;
  readonly #options: SelectOptions;
  readonly #warned = new Set<string>();
  #seen = 0;

  constructor(settings: WalkSettings) {
    this.#settings = settings;
    this.#options = settings.options;
  }

  /** Takes a file, or a folder with all that is in it. */
  async take(place: Place): Promise<void> {
    if (++this.#seen % NAMES_PER_BREATH === 0) await this.#breathe();
    const found = this.#look(place, basename(place.source));
    if (!found) return;
    this.#add(found);
    if (found.type === 'folder' && !this.#options.noRecursion) await this.#enter(this.#top(found, true));
  }

  async search(place: Place, search: Search): Promise<void> {
    const stats = this.#attempt(place, () => statSync(diskPath(place.source), BIGINT));
    if (stats) await this.#enter(this.#top({ ...place, stats, type: 'folder' }, false), search);
  }

  #top(found: Found, whole: boolean): Folder {
    const ignores = this.#options.excludeVcsIgnores ? IgnoreRules.above(realPath(found.source)) : undefined;
    return { ...found, parent: undefined, ignores, way: '', whole };
  }

  async #enter(folder: Folder, search?: Search): Promise<void> {
    const listed = this.#attempt(folder, () => namesIn(folder.source)) ?? [];
    const ignores = folder.ignores?.withFilesOf(folder.source, listed);
    const prefix = folder.source.endsWith(sep) ? folder.source : folder.source + sep;
    const namePrefix = childPath(folder.name, '');
    for (const name of withoutTagged(folder.source, listed, this.#options)) {
      if (++this.#seen % NAMES_PER_BREATH === 0) await this.#breathe();
      const way = search ? childPath(folder.way, name) : '';
      const found = this.#look({ source: prefix + name, name: namePrefix + name }, name);
      const isFolder = found?.type === 'folder';
      // Matching comes first so that a pathspec whose files are all excluded still counts as having matched.
      const matched = (isFolder ? search?.folders : search?.files)?.matches(way, isFolder);
      if (!found || ignores?.ignores(name, isFolder)) continue;
      const whole = folder.whole || matched === true;
      if (isFolder && this.#closesLoop(found, folder)) continue;
      if (whole) this.#add(found);
      if (!isFolder || this.#options.noRecursion || this.#leavesFileSystem(found, folder)) continue;
      const child = { ...found, parent: folder, ignores: ignores?.below(name), way, whole };
      if (whole || search?.deep) await this.#enter(child, search?.deep ? search : undefined);
      else if (search?.hasWildcards) this.leftOut.push({ source: found.source, name: found.name });
    }
  }

  #breathe(): Promise<void> | undefined {
    this.#settings.onFound?.(this.entries.length);
    return breathe(this.#settings.run.signal);
  }

  /** Undefined if it is excluded or cannot be examined. */
  #look(place: Place, name: string): Found | undefined {
    const { source } = place;
    const { excluded, isOwnFile } = this.#settings;
    if (isOwnFile(source, name)) return undefined;
    try {
      let stats = lstatSync(diskPath(source), BIGINT);
      if (this.#options.dereference && stats.isSymbolicLink()) {
        const target = realPath(source);
        if (isOwnFile(target, basename(target))) return undefined;
        stats = statSync(diskPath(source), BIGINT);
      }
      const type = typeOf(stats);
      return excluded(place, type === 'folder') ? undefined : { source, name: place.name, stats, type };
    } catch (error) {
      if (!excluded(place, false)) this.#unreadable(place, error);
      return undefined;
    }
  }

  #add(found: Found): void {
    const { type, stats } = found;
    if (type === undefined) {
      this.#warn('warning', 'file-ignored', found, `skipped "${found.name}": it is a socket`);
      return;
    }
    const entry = this.#attempt(found, () => sourceEntry(found, type, stats, this.#options.dereference ?? false));
    if (entry) this.entries.push(entry);
  }

  #closesLoop(found: Found, parent: Folder): boolean {
    if (!this.#options.dereference) return false;
    for (let above: Folder | undefined = parent; above; above = above.parent) {
      if (above.stats.ino !== found.stats.ino || above.stats.dev !== found.stats.dev) continue;
      this.#warn('warning', 'link-loop', found, `skipped "${found.name}": it loops back to "${above.name || '.'}"`);
      return true;
    }
    return false;
  }

  #leavesFileSystem(found: Found, parent: Folder): boolean {
    if (!this.#options.oneFileSystem || found.stats.dev === parent.stats.dev) return false;
    this.#warn('notice', 'xdev', found, `left out what is in "${found.name}": it is on another file system`);
    return true;
  }

  #attempt<Result>(place: Place, action: () => Result): Result | undefined {
    try {
      return action();
    } catch (error) {
      this.#unreadable(place, error);
      return undefined;
    }
  }

  #unreadable(place: Place, error: unknown): void {
    if ((error as NodeJS.ErrnoException).code === 'ELOOP') {
      this.#warn('warning', 'link-loop', place, `skipped "${place.name}": its links form a loop`);
      return;
    }
    const failure = toCrushError(error, `read "${place.name || '.'}"`);
    if (failure.code === 'INTERNAL') throw failure;
    this.#warn('warning', 'file-unreadable', place, failure.message, failure.hint);
  }

  /** Once for each file, however many pathspecs reach it. */
  #warn(level: 'notice' | 'warning', code: string, place: Place, message: string, hint?: string): void {
    if (this.#warned.has(place.source)) return;
    this.#warned.add(place.source);
    this.#settings.run.warn({ level, code, message, hint, path: place.name });
  }
}
