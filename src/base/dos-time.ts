import { secondsToNs, wholeSeconds } from './entry.ts';

const EARLIEST = 0x00210000;
const LATEST = 0xff9fbf7d;

/** Date in the high 16 bits and time in the low, clamped to 1980 to 2107. Local time unless `utc`. */
export function toDosTime(mtimeNs: bigint | undefined, utc = false): number {
  const seconds = Math.min(Math.max(wholeSeconds(mtimeNs ?? 0n), 0), 2 ** 33);
  const moment = new Date(seconds * 1000);
  const clock = utc ? moment : new Date(moment.getTime() - moment.getTimezoneOffset() * 60_000);
  const year = clock.getUTCFullYear() - 1980;
  if (year < 0) return EARLIEST;
  if (year > 127) return LATEST;
  const date = (year << 9) | ((clock.getUTCMonth() + 1) << 5) | clock.getUTCDate();
  const time = (clock.getUTCHours() << 11) | (clock.getUTCMinutes() << 5) | (clock.getUTCSeconds() >> 1);
  return date * 0x10000 + time;
}

/** Reads it as local time, as DOS meant it. */
export function fromDosTime(stamp: number): bigint {
  const field = (shift: number, bits: number): number => (stamp >>> shift) & ((1 << bits) - 1);
  const month = Math.max(field(21, 4), 1) - 1;
  const day = Math.max(field(16, 5), 1);
  const moment = new Date(1980 + field(25, 7), month, day, field(11, 5), field(5, 6), field(0, 5) * 2);
  return secondsToNs(moment.getTime() / 1000);
}
