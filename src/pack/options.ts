import type { SourceEntry } from '../base/entry.ts';
import type { Effort, Run } from '../base/run.ts';
import type { RunOptions } from '../base/run-options.ts';
import type { SelectOptions } from '../select/options.ts';
import type { Recipe } from './job.ts';

export type StreamName = 'cru' | 'cru1' | 'tar';
export type EngineChoice = 'auto' | 'program' | 'builtin';

/** Everything that `pack` can be told. The library's `crush` passes on a part of it. */
export interface PackOptions extends RunOptions, SelectOptions {
  /** As typed: it may lack its extension, and `[]` stands for a name made from the time. */
  archive: string;
  /** Where the archive goes when its name is `-`. */
  stdout?: NodeJS.WritableStream | undefined;
  /** More files that are not to be stored, by absolute path. */
  never?: readonly string[] | undefined;
  archiver?: string | undefined;
  engine?: EngineChoice | undefined;
  /** Races these archivers; every usable one if the list is empty. */
  best?: readonly string[] | undefined;
  stream?: StreamName | undefined;
  tarFormat?: 'pax' | 'ustar' | 'gnu' | undefined;
  effort?: Effort | undefined;
  blockSize?: number | undefined;
  /** Undefined compares where the archiver has a plain form; true also measures a `.cru` beside plain ZIP. */
  compare?: boolean | undefined;
  /** Nobody will see the loser's size, so it may be stopped once it has lost. */
  loserUnseen?: boolean | undefined;
  /** `-t`, in percent. */
  threshold?: number | undefined;
  /** `-e` */
  compareExisting?: boolean | undefined;
  /** `-f`: how many tries in a row may fail. */
  search?: number | undefined;
  /** Ends the search early and keeps the best so far. */
  endSearch?: AbortSignal | undefined;
  onSearchTry?: ((attempt: { tries: number; bestBytes: number }) => void) | undefined;
  /** True by default. */
  index?: boolean | undefined;
  /** True by default. */
  verify?: boolean | undefined;
  comment?: string | undefined;
  /** `-m` */
  move?: boolean | undefined;
  /** `-s` */
  saveSpace?: boolean | undefined;
  withUndo?: boolean | undefined;
  /** Cuts the archive into `NAME.EXT.001` and so on, of this many bytes each. */
  volumeSize?: number | undefined;
  /** A folder for a second copy. */
  copyTo?: string | undefined;
  /** Whether an existing archive may be replaced. Otherwise the run fails with EXISTS before any work. */
  overwrite?: boolean | ((archive: string) => Promise<boolean>) | undefined;
  /** Sees what was selected, and may narrow it or add to the summary, as an incremental backup does. */
  adjust?: ((recipe: Recipe, run: Run) => Promise<Recipe>) | undefined;
  /** Called for each stored entry, in path order, after the commit. */
  onStored?: ((entry: SourceEntry) => void) | undefined;
}
