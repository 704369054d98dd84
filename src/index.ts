import { warningFailure } from './base/events.ts';
import type { PackResult } from './base/pack-result.ts';
import type { RunOptions } from './base/run-options.ts';
import type { PackOptions } from './pack/options.ts';
import type { Choice } from './select/options.ts';
import type { ArchiveSummary, UnpackResult } from './unpack/options.ts';
import { type ListedEntry, publicEntry } from './unpack/public-entry.ts';

export { CrushError, type ErrorCode } from './base/errors.ts';
export type { Progress, Warning } from './base/events.ts';
export type { ListedEntry };

export type CommonOptions = Omit<RunOptions, 'pool'>;

export interface CrushOptions
  extends CommonOptions,
    Pick<
      PackOptions,
      | 'recursive'
      | 'archiver'
      | 'engine'
      | 'stream'
      | 'effort'
      | 'blockSize'
      | 'compare'
      | 'index'
      | 'verify'
      | 'comment'
      | 'reproducible'
    > {
  /** Pathspecs to leave out, as for `-x`. */
  exclude?: readonly string[] | undefined;
  /** Replace an existing archive. Without it the call rejects with EXISTS. */
  overwrite?: boolean | undefined;
}

export type CrushResult = Omit<PackResult, 'stages' | 'race' | 'search' | 'deleted' | 'volumes' | 'copy'>;

export interface ListOptions extends CommonOptions {
  /** Pathspecs of the members that are meant; all of them by default. */
  paths?: readonly string[] | undefined;
  /** The code page of names in old archives. */
  encoding?: string | undefined;
}

export interface UncrushOptions extends ListOptions {
  /** True replaces files that exist, false leaves them with a warning. Without it the call rejects with EXISTS. */
  overwrite?: boolean | undefined;
  /** Check everything and write nothing. */
  test?: boolean | undefined;
}

export type UncrushResult = UnpackResult;

export interface ListResult extends ArchiveSummary {
  /** In path order. */
  entries: ListedEntry[];
}

function choicesOf(paths: string | readonly string[] = [], exclude: readonly string[] = []): Choice[] {
  return [
    ...[paths].flat().map((text): Choice => ({ kind: 'pathspec', text })),
    ...exclude.map((text): Choice => ({ kind: 'except', text })),
  ];
}

/** Packs the files that the pathspecs choose. It resolves once the archive has been read back and has its name. */
export async function crush(
  archive: string,
  paths: readonly string[],
  options: CrushOptions = {},
): Promise<CrushResult> {
  const { pack } = await import('./pack/pack.ts');
  const { stages, race, search, deleted, volumes, copy, ...result } = await pack({
    ...options,
    archive,
    choices: choicesOf(paths, options.exclude),
  });
  return result;
}

/** Restores an archive into `destination`. If anything is damaged or refused, it restores the rest and then rejects. */
export async function uncrush(
  archive: string,
  destination = '.',
  options: UncrushOptions = {},
): Promise<UncrushResult> {
  const { unpack } = await import('./unpack/unpack.ts');
  return unlessFailed(await unpack({ ...options, archive, destination, choices: choicesOf(options.paths) }));
}

/** Lists an archive, from its index where that is up to date. */
export async function list(archive: string, options: ListOptions = {}): Promise<ListResult> {
  const { listArchive } = await import('./unpack/list.ts');
  const listing = unlessFailed(await listArchive({ ...options, archive, choices: choicesOf(options.paths) }));
  return { ...listing, entries: listing.entries.map(publicEntry) };
}

/** A caller that checks nothing must not take a damaged archive for a good one. `onWarning` has heard of each fault. */
function unlessFailed<Result extends ArchiveSummary>(result: Result): Result {
  const failure = result.warnings.find(({ level }) => level === 'error');
  if (failure) throw warningFailure(failure);
  return result;
}
