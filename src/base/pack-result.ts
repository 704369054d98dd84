import type { Warning } from './events.ts';

/** Bytes that each stage of solidifying took out of the stream before the archiver saw it, or put in. */
export interface Stages {
  /** Duplicate files, members of opened files, and chunks of large files; holes too. */
  duplicateBytes: number;
  /** Deflated files that were opened: how many, their size before, and after. */
  unwrappedFiles: number;
  wrappedBytes: number;
  unwrappedBytes: number;
  farRepeatBytes: number;
  /** The stream as the archiver or the codecs got it. */
  streamBytes: number;
  blocks: number;
}

/** One archiver's result in a race. */
export interface Contender {
  archiver: string;
  engine: 'builtin' | 'program';
  solidBytes: number | null;
  plainBytes: number | null;
  seconds: number;
  /** Why it has no sizes. */
  failure?: string | undefined;
}

/** What a crush run did. `crush --json` prints it. */
export interface PackResult {
  /** Its path, or `-`. */
  archive: string;
  index: string | null;
  /** The files of an archive that is split; `archive` is then their name without the number. */
  volumes?: string[] | undefined;
  /** Under `--copy-to`: the second copy. */
  copy?: string | undefined;
  archiver: string;
  engine: 'builtin' | 'program';
  stream: 'cru' | 'cru1' | 'tar';
  /** `existing` only under `-e`, when the archive that was there has won. */
  kept: 'solid' | 'plain' | 'existing';
  /** Regular files, each hard link counted. */
  files: number;
  originalBytes: number;
  archiveBytes: number;
  solidBytes: number;
  /** Null if it was not made, or was stopped once it had lost. */
  plainBytes: number | null;
  /** What the plain archive would have lost, if that kept it from winning. */
  plainLoses?: string | undefined;
  seconds: number;
  /** For the version 2 stream. */
  stages?: Stages | undefined;
  /** Under `--best`. */
  race?: Contender[] | undefined;
  /** Under `-f`: the size of the first solid archive; `solidBytes` is the best. */
  search?: { firstBytes: number; tries: number } | undefined;
  /** Under `-m`: how many entries were deleted. */
  deleted?: number | undefined;
  warnings: Warning[];
}
