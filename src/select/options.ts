import type { Entry } from '../base/entry.ts';

/** GNU tar's switches for how an exclusion matches. Undefined leaves the default. */
export interface MatchSwitches {
  anchored?: boolean | undefined;
  ignoreCase?: boolean | undefined;
  wildcards?: boolean | undefined;
}

/** One word that chooses files. They keep their order, because `directory` applies to those after it. */
export type Choice =
  /** With `byTar`, it matches an archive's members as GNU tar's names do. */
  | { kind: 'pathspec'; text: string; byTar?: MatchSwitches | undefined }
  /** `@file`; `-` is standard input. */
  | { kind: 'response-file'; file: string }
  /** `-x`, by the 1994 rules; `@file` names a list of them. */
  | { kind: 'except'; text: string }
  | { kind: 'directory'; path: string }
  | { kind: 'files-from'; file: string; null: boolean }
  | ({ kind: 'exclude'; pattern: string } & MatchSwitches)
  | ({ kind: 'exclude-from'; file: string } & MatchSwitches);

export type QueryAnswer = 'yes' | 'no' | 'all' | 'none' | 'quit';

/** Values are as the user typed them; selection parses them, and refuses bad ones with BAD_OPTION. */
export interface SelectOptions {
  choices: readonly Choice[];
  cwd?: string | undefined;
  /** `-r` */
  recursive?: boolean | undefined;
  /** tar's `--no-recursion`: a named folder is stored without what is in it. */
  noRecursion?: boolean | undefined;
  caseSensitive?: boolean | undefined;
  /** The code page of response files. */
  encoding?: string | undefined;
  /** Each as typed after the hyphen: `:21feb94:-3`, `!:=-1`. */
  dateRanges?: readonly string[] | undefined;
  dateOrder?: 'dmy' | 'mdy' | 'ymd' | undefined;
  newerMtime?: string | undefined;
  excludeVcs?: boolean | undefined;
  excludeVcsIgnores?: boolean | undefined;
  excludeCaches?: boolean | undefined;
  excludeTags?: readonly string[] | undefined;
  oneFileSystem?: boolean | undefined;
  dereference?: boolean | undefined;
  /** `-n` */
  noPaths?: boolean | undefined;
  transforms?: readonly string[] | undefined;
  stripComponents?: number | undefined;
  owner?: string | undefined;
  group?: string | undefined;
  mode?: string | undefined;
  mtime?: string | undefined;
  numericOwner?: boolean | undefined;
  /** Owners become 0, and times later than SOURCE_DATE_EPOCH become it. */
  reproducible?: boolean | undefined;
  /** `-Q`: asked about each file in path order. `quit` ends the run with ABORTED. */
  query?: ((entry: Entry) => Promise<QueryAnswer>) | undefined;
}
