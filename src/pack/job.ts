import type { ChosenEngine } from '../../adapters/choose.ts';
import type { SourceEntry } from '../base/entry.ts';
import { CrushError } from '../base/errors.ts';
import type { Progress } from '../base/events.ts';
import { checkLimit, LIMITS, MiB } from '../base/limits.ts';
import type { Effort } from '../base/run.ts';
import { BYTES_PER_THREAD, memoryBudget, threadCount } from '../base/session.ts';
import { ID_BYTES, type Summary } from '../formats/cru/summary.ts';
import type { TarFormat } from '../formats/tar/header.ts';
import { BLOCK_SIZE_RANGE, DEFAULT_BLOCK_SIZE, type Tuning } from '../solid/settings.ts';
import type { PackOptions } from './options.ts';
import type { Target } from './target.ts';

/** What is to be packed and how, whatever the archiver. It is plain data, so it can be sent to a worker. */
export interface Recipe {
  entries: SourceEntry[];
  summary: Omit<Summary, 'diskBytes'>;
  effort: Effort;
  blockSize: number;
  tarFormat: TarFormat;
  reproducible: boolean;
  withUndo: boolean;
  shareChunks: boolean;
  /** In place of the default. */
  tuning?: Tuning | undefined;
}

export interface Job extends Recipe {
  target: Target;
  engine: ChosenEngine;
  /** Called with how many more bytes of the files have been through a stage. */
  advance(stage: Progress['stage'], bytes: number): void;
}

export async function makeRecipe(entries: SourceEntry[], options: PackOptions): Promise<Recipe> {
  const reproducible = options.reproducible ?? false;
  const comment = options.comment || undefined;
  checkLimit(entries.length, LIMITS.entries, 'the number of entries');
  const { createHash, randomBytes } = process.getBuiltinModule('node:crypto');
  let id = randomBytes(ID_BYTES);
  let created = Math.floor(Date.now() / 1000);
  if (reproducible) {
    const hash = createHash('sha256').update(comment ?? '');
    for (const { path, size, mtimeNs } of entries) hash.update(`\0${path}\0${size} ${mtimeNs}`);
    id = hash.digest().subarray(0, ID_BYTES);
    created = Math.max(0, Math.floor(Number(process.env.SOURCE_DATE_EPOCH)) || 0);
  }
  return {
    entries,
    summary: { id, created, comment },
    effort: options.effort ?? 'normal',
    blockSize: blockSizeFor(options),
    tarFormat: options.tarFormat ?? 'pax',
    reproducible,
    withUndo: options.withUndo ?? false,
    shareChunks: true,
  };
}

export function blockSizeFor(options: PackOptions): number {
  const { blockSize } = options;
  const [least, most] = BLOCK_SIZE_RANGE;
  if (blockSize !== undefined) {
    if (Number.isInteger(blockSize) && blockSize >= least && blockSize <= most) return blockSize;
    throw new CrushError('BAD_OPTION', `a block cannot be ${blockSize} bytes`, {
      hint: 'choose a size from 4K to 256M',
    });
  }
  // The same bytes on every machine: only what the user has said may count.
  const share = options.reproducible
    ? (options.memory ?? Number.POSITIVE_INFINITY)
    : memoryBudget(options) / threadCount(options);
  const fitting = 2 ** Math.floor(Math.log2((DEFAULT_BLOCK_SIZE * share) / BYTES_PER_THREAD));
  return Math.max(MiB, Math.min(DEFAULT_BLOCK_SIZE, fitting));
}
