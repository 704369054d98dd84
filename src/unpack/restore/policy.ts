import type { BigIntStats } from 'node:fs';
import type { Entry } from '../../base/entry.ts';
import type { Member } from '../../base/member.ts';
import type { AttributeRules } from './attributes.ts';

/** Something that stands where an entry is to go. */
export interface Obstacle {
  /** Absolute; pass it through `diskPath`. */
  path: string;
  stats: BigIntStats;
  /** Makes the newcomer under a work name, checksum and all, and gives that name; undefined for a folder. */
  stage(): Promise<string | Buffer | undefined>;
}

/** The choices that `restore` leaves to its caller. None of them can weaken its safety. */
export interface RestorePolicy extends AttributeRules {
  destination: string;
  /** Names in `cru` and `tar` have no drive to drop, and in `tar` a repeated entry is a newer version. */
  stream: 'cru' | 'cru1' | 'tar' | null;
  /** False leaves the obstacle, and skips the entry. Throwing EXISTS or ABORTED stops the run. */
  mayReplace(entry: Entry, obstacle: Obstacle): boolean | Promise<boolean>;
  /** The name and metadata that an entry is to get, or undefined to leave it out. A hard link's target is not used. */
  place?(entry: Entry): Entry | undefined;
  /** Leave the modes and times of folders that exist. */
  keepFolders?: boolean | undefined;
  /** Members that stand in for these hard links, whose targets were not restored. */
  refetch?: ((links: Entry[]) => AsyncIterable<Member>) | undefined;
  onEntry?: ((entry: Entry) => void) | undefined;
  onBytes?: ((count: number) => void) | undefined;
}
