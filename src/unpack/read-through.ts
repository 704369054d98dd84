import type { Entry } from '../base/entry.ts';
import { toCrushError } from '../base/errors.ts';
import type { Member } from '../base/member.ts';
import { breathe, type Run, throwIfAborted } from '../base/run.ts';
import { takeContent } from './restore/content.ts';
import type { RestorePolicy } from './restore/policy.ts';
import { safePath } from './restore/safe-path.ts';
import { countDone, countFailure, missingTarget, type Tally } from './restore/tally.ts';

export type Reading = Pick<RestorePolicy, 'refetch' | 'onEntry' | 'onBytes'>;

/** Reads and checks the members without touching the disk, and prints their content if there is an `output`. */
export async function readThrough(
  members: AsyncIterable<Member>,
  output: NodeJS.WritableStream | undefined,
  { refetch, onEntry, onBytes }: Reading,
  run: Run,
): Promise<Tally> {
  const tally: Tally = { files: 0, bytes: 0, skipped: 0, failed: [] };
  const sound = new Set<string | undefined>();
  // The output's failure ends the run, where a member's does not.
  const outputFailure = new AbortController();
  const printing = { ...run, signal: AbortSignal.any([run.signal, outputFailure.signal]) };

  const take = async (chunk: Buffer): Promise<void> => {
    if (output) await print(output, chunk, run.signal).catch((error: unknown) => outputFailure.abort(error));
    onBytes?.(chunk.length);
  };
  const read = async (member: Member): Promise<Entry> => {
    const { entry } = member;
    if (!output) safePath(entry.path, 'unknown', false);
    if (entry.type === 'hardlink' && !sound.has(entry.target)) throw missingTarget(entry);
    return entry.type === 'file' ? { ...entry, size: await takeContent(member, printing.signal, take) } : entry;
  };
  const readAll = async (all: AsyncIterable<Member>, orphans?: Entry[]): Promise<void> => {
    for await (const member of all) {
      await breathe(run.signal);
      const { path, type, target } = member.entry;
      if (orphans && type === 'hardlink' && !sound.has(target)) {
        orphans.push(member.entry);
        continue;
      }
      try {
        const entry = await read(member);
        sound.add(path);
        countDone(tally, entry);
        onEntry?.(entry);
      } catch (error) {
        sound.delete(path);
        countFailure(tally, path, error, printing);
      }
    }
  };

  const orphans: Entry[] = [];
  await readAll(members, refetch && orphans);
  if (refetch && orphans.length > 0) await readAll(refetch(orphans));
  return tally;
}

/** Waits until the chunk has gone out, or the run is aborted. */
async function print(output: NodeJS.WritableStream, chunk: Buffer, signal: AbortSignal): Promise<void> {
  throwIfAborted(signal);
  const error = await new Promise<unknown>((resolve) => {
    const settle = (outcome?: unknown): void => {
      signal.removeEventListener('abort', settle);
      resolve(outcome);
    };
    signal.addEventListener('abort', settle);
    output.write(chunk, settle);
  });
  throwIfAborted(signal);
  if (error) throw toCrushError(error, 'write the output');
}
