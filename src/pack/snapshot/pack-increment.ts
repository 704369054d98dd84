import type { SourceEntry } from '../../base/entry.ts';
import { CrushError, toCrushError } from '../../base/errors.ts';
import type { PackResult } from '../../base/pack-result.ts';
import { withRun } from '../../base/session.ts';
import { type IncrementSummary, summaryOfIncrement } from '../../formats/incremental/increment.ts';
import { encodeSnapshot } from '../../formats/incremental/snapshot.ts';
import { writeAtomically } from '../commit/write-index.ts';
import type { PackOptions } from '../options.ts';
import { pack } from '../pack.ts';
import { SeriesStep } from './series.ts';
import { checkWritable } from './snapshot-file.ts';

export interface IncrementResult extends PackResult {
  snapshot: string;
  increment: IncrementSummary;
}

/** Packs what has changed since the snapshot, and replaces the snapshot once the archive is safe. */
export async function packIncrement(snapshot: string, options: PackOptions): Promise<IncrementResult> {
  const step = new SeriesStep(snapshot, options);
  checkWritable(step.path, snapshot);
  const stored: SourceEntry[] = [];
  const result = await pack({
    ...step.options,
    onStored(entry) {
      stored.push(entry);
      options.onStored?.(entry);
    },
  });
  const changed = new Set(result.warnings.filter(({ code }) => code === 'file-changed').map(({ path }) => path));
  try {
    // With no signal: an archive that has its name should get its snapshot too.
    await withRun({}, (run) => writeAtomically(step.path, [encodeSnapshot(step.next(stored, changed))], run));
  } catch (error) {
    const { code, message } = toCrushError(error);
    throw new CrushError(code, `the archive is whole, but the snapshot was not replaced: ${message}`, {
      hint: 'the next backup will hold these changes again, and takes the place of this one',
      path: snapshot,
    });
  }
  return { ...result, snapshot, increment: summaryOfIncrement(step.increment) };
}
