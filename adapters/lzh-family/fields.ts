import { type Entry, wholeSeconds } from '../../src/base/entry.ts';
import { UNIX_TIME_RANGE } from './limits.ts';

export function unixTime({ mtimeNs }: Entry): number {
  return Math.min(Math.max(wholeSeconds(mtimeNs ?? 0n), UNIX_TIME_RANGE[0]), UNIX_TIME_RANGE[1]);
}

export function permissions({ mode, type }: Entry): number {
  return (mode ?? (type === 'folder' ? 0o755 : 0o644)) & 0o7777;
}

export function beforeNul(bytes: Buffer): Buffer {
  const end = bytes.indexOf(0);
  return end < 0 ? bytes : bytes.subarray(0, end);
}

/** As much of the comment as fits, in whole characters. */
export function commentBytes(comment: string | undefined, most: number): Buffer {
  const room = Buffer.allocUnsafe(most);
  return room.subarray(0, room.write(comment ?? ''));
}

export function withoutFinalSlash(path: string): string {
  let end = path.length;
  while (path[end - 1] === '/') end--;
  return path.slice(0, end);
}
