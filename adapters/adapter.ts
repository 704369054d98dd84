import type { Entry, EntryType } from '../src/base/entry.ts';
import type { Input } from '../src/base/input.ts';
import type { Member, OpenArchive } from '../src/base/member.ts';
import type { Output } from '../src/base/output.ts';
import type { Effort, Run } from '../src/base/run.ts';

/** What an archive gives back unchanged. A plain archive that would lose anything cannot win the contest. */
export interface Capabilities {
  types: readonly EntryType[];
  modes: boolean;
  /** Times come back within this many seconds. */
  timeStep: number;
  /** The first and last second since 1970 that it can record. */
  timeRange: readonly [number, number];
  /** The largest member, in bytes. A longer stream is cut into several. */
  memberBytes: number;
  /** 0 if it has no archive comment. */
  commentBytes: number;
  /** Whether this entry's path and link target come back byte for byte. */
  name(entry: Entry): boolean;
}

export interface WriteSettings extends Run {
  effort: Effort;
  comment?: string | undefined;
  /** Write DOS times as UTC, and nothing that depends on the clock, the machine or the number of threads. */
  reproducible: boolean;
}

export interface ReadSettings extends Run {
  /** The code page of names that do not say. */
  encoding?: string | undefined;
}

export interface Engine {
  /**
   * Writes the members in the order given, in bounded memory; an external program may reorder them. What the format
   * cannot keep is stored as nearly as it can be, or left out: the caller has consulted `keeps`. Hard links come
   * only if `keeps` has them. Content is exactly `entry.size` long unless the member is `unsized`.
   */
  write(members: AsyncIterable<Member>, output: Output, settings: WriteSettings): Promise<void>;
  /** Checks every checksum that the format has. Bad input ends in a CrushError, never in a hang or wrong bytes. */
  open(input: Input, settings: ReadSettings): Promise<OpenArchive>;
  /** Whether some member can be read only by the archiver's program. */
  needsProgram?(input: Input, settings: ReadSettings): Promise<boolean>;
}

export type ProgramStatus = { usable: true; program: string } | { usable: false; howToGet: string };

/** An engine that runs an installed program. */
export interface ProgramEngine extends Engine {
  probe(purpose: 'write' | 'read'): Promise<ProgramStatus>;
  /** Where the program keeps less than the built-in engine. */
  keeps?: Partial<Capabilities>;
}

/** One archiver. Its file stays light, because every run loads the table; engines load on first use. */
export interface Adapter {
  name: string;
  /** In lower case with the dot; the first is the default. */
  extensions: readonly [string, ...string[]];
  /** `stream`: a compressor, which holds exactly one `unsized` member and no metadata. */
  holds: 'members' | 'stream';
  keeps: Capabilities;
  /** How far back the archiver finds repeats by itself, in bytes. */
  window(effort: Effort): number;
  /** Whether the built-in engine can write to a pipe, and read from one. */
  pipes: { write: boolean; read: boolean };
  /** `head` is the first 64 KiB of a file, or all of a shorter one. */
  recognizes(head: Buffer): boolean;
  builtin?: () => Promise<Engine>;
  program?: () => Promise<ProgramEngine>;
  /** Whether `--engine auto` takes the program where it is installed. */
  prefersProgram?: boolean;
  /** With more members than this the program takes too long for `--engine auto` to choose it. */
  programMembers?: number;
}
