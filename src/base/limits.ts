import { CrushError } from './errors.ts';

export const KiB = 1024;
export const MiB = 1024 * KiB;
export const GiB = 1024 * MiB;

/** Set above real use. A declared number is checked against these before anything is allocated for it. */
export const LIMITS = {
  entries: 10_000_000,
  blockEntries: 1_000_000,
  nameBytes: 64 * KiB - 1,
  commentBytes: MiB,
  blockBytes: GiB,
  unwrapDepth: 4,
  responseFileDepth: 32,
} as const;

export function checkLimit(value: number, limit: number, what: string): void {
  if (value <= limit) return;
  throw new CrushError('LIMIT', `${what} is ${value}, over the limit of ${limit}`, {
    hint: 'an archive that says so is probably damaged; docs/reliability.md lists the limits',
  });
}
