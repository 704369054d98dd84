export type EntryType = 'file' | 'folder' | 'symlink' | 'hardlink' | 'fifo' | 'char-device' | 'block-device';

/** One thing in an archive. A field that its format does not record is undefined. */
export interface Entry {
  /** `/` separates and never ends it; see `names.ts`. From a reader it is as stored, so it may be unsafe. */
  path: string;
  type: EntryType;
  /** Bytes of content: 0 for all but files. */
  size: number;
  /** Nanoseconds since 1970 UTC. */
  mtimeNs?: bigint | undefined;
  /** Permission bits (0o7777), without the type. */
  mode?: number | undefined;
  uid?: number | undefined;
  gid?: number | undefined;
  owner?: string | undefined;
  group?: string | undefined;
  /** What a symlink points to, or the path of the earlier file that a hard link shares. */
  target?: string | undefined;
  device?: { major: number; minor: number } | undefined;
  dosAttributes?: number | undefined;
}

/** What `lstat` said at selection; any difference later means that the file has changed. */
export interface Stamp {
  size: number;
  mtimeNs: bigint;
  ctimeNs: bigint;
  inode: bigint;
  /** Set only for a file that may have other names: with `inode` it tells which entries are one file. */
  fileSystem?: bigint | undefined;
}

/** An entry chosen from the disk. Its metadata is what to store, which options may have overridden. */
export interface SourceEntry extends Entry {
  /** Absolute path on disk; pass it through `diskPath`. */
  source: string;
  stamp: Stamp;
}

export const NS_PER_SECOND = 1_000_000_000n;

/** Whole seconds since 1970, rounded down also before 1970. */
export function wholeSeconds(mtimeNs: bigint): number {
  const fraction = ((mtimeNs % NS_PER_SECOND) + NS_PER_SECOND) % NS_PER_SECOND;
  return Number((mtimeNs - fraction) / NS_PER_SECOND);
}

export function secondsToNs(seconds: number): bigint {
  return BigInt(Math.floor(seconds)) * NS_PER_SECOND;
}
