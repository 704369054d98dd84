import type { Entry } from '../base/entry.ts';
import type { Warning } from '../base/events.ts';
import type { Chunks } from '../base/member.ts';
import type { RunOptions } from '../base/run-options.ts';
import type { SelectOptions } from '../select/options.ts';

export interface OpenOptions extends RunOptions {
  /** As typed: without an extension it is looked for. */
  archive: string;
  /** Where the archive comes from when its name is `-`. */
  stdin?: Chunks | undefined;
  /** The archiver, for a format that its content does not show. */
  archiver?: string | undefined;
  engine?: 'auto' | 'program' | 'builtin' | undefined;
  encoding?: string | undefined;
  ignoreZeros?: boolean | undefined;
}

/** Which members are meant; all of them by default. */
export interface ChooseOptions extends OpenOptions, Partial<Pick<SelectOptions, 'choices' | 'caseSensitive'>> {}

/** How the file on disk stands to the one in the archive. */
export type DiskState = 'newer' | 'older' | 'identical' | 'same-date-other-size' | 'same-date-other-content';

export interface OverwriteQuestion {
  entry: Entry;
  path: string;
  disk: { size: number; mtimeNs: bigint; state: DiskState };
}

export type OverwriteAnswer = 'yes' | 'no' | 'all' | 'none' | 'quit';

export interface RestoreOptions
  extends Pick<
    SelectOptions,
    'transforms' | 'stripComponents' | 'owner' | 'group' | 'mode' | 'mtime' | 'numericOwner'
  > {
  /** The current folder by default. */
  destination?: string | undefined;
  /** What to do about a file that exists. Undefined stops the run with EXISTS; false leaves it, with a warning. */
  overwrite?: boolean | ((question: OverwriteQuestion) => Promise<OverwriteAnswer>) | undefined;
  /** `-u`: new and newer files. `-a`: new files. */
  only?: 'newer' | 'new' | undefined;
  keepOldFiles?: boolean | undefined;
  keepNewerFiles?: boolean | undefined;
  backup?: 'simple' | 'numbered' | 'existing' | undefined;
  /** `-i` */
  flat?: boolean | undefined;
  /** By default true for root alone. */
  sameOwner?: boolean | undefined;
  /** Undefined restores modes as stored, but for set-id bits without their owner; false applies the umask. */
  samePermissions?: boolean | undefined;
  touch?: boolean | undefined;
  /** Called for each entry once it has been restored or tested, under the name that it got. */
  onEntry?: ((entry: Entry) => void) | undefined;
}

export interface UnpackOptions extends ChooseOptions, RestoreOptions {
  /** Check everything and write nothing. */
  test?: boolean | undefined;
  /** The caller applies what an incremental archive records, so no notice says that it is left undone. */
  incremental?: boolean | undefined;
  /** Print the chosen files here instead of restoring them. */
  stdout?: NodeJS.WritableStream | undefined;
}

export interface ArchiveSummary {
  /** The path that was opened, or `-`. */
  archive: string;
  archiver: string;
  /** Null for a plain archive. */
  stream: 'cru' | 'cru1' | 'tar' | null;
  comment: string | null;
  /** Any of level `error` means that something is damaged, refused or missing. */
  warnings: Warning[];
}

export interface UnpackResult extends ArchiveSummary {
  files: number;
  bytes: number;
  skipped: number;
  /** Paths that could not be restored, or failed the test. */
  failed: string[];
  seconds: number;
}

export interface Listing extends ArchiveSummary {
  /** In path order. */
  entries: Entry[];
}
