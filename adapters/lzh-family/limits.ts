import { GiB, MiB } from '../../src/base/limits.ts';

/** Some programs take the 32-bit sizes as signed, and packed data may come out a little longer than it went in. */
export const MEMBER_BYTES = 2 * GiB - 16 * MiB;

export const UNIX_TIME_RANGE = [0, 2 ** 32 - 1] as const;

/** 1980 to 2107, less a day at each end for the time zone. */
export const DOS_TIME_RANGE = [Date.UTC(1980, 0, 2) / 1000, Date.UTC(2107, 11, 31) / 1000] as const;
