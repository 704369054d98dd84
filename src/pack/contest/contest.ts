import { join } from 'node:path';
import { adapterNamed, chooseEngine } from '../../../adapters/choose.ts';
import { CrushError, type ErrorCode, hasCode } from '../../base/errors.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { UNDO_NAME } from '../../formats/stream-members.ts';
import type { Job } from '../job.ts';
import type { PackOptions } from '../options.ts';
import { buildCandidate, type Candidate, discard } from './candidate.ts';
import { plainLoses } from './plain-form.ts';

export type Rules = Pick<
  PackOptions,
  'compare' | 'threshold' | 'loserUnseen' | 'saveSpace' | 'search' | 'endSearch' | 'onSearchTry'
>;

export interface Outcome {
  winner: Candidate;
  solidBytes: number;
  plainBytes: number | null;
  plainLoses?: string | undefined;
  stages: Candidate['stages'];
  search?: { firstBytes: number; tries: number } | undefined;
}

/** Whether the plain archive is made as well. A bare version 2 stream has none, but can be shown beside a ZIP. */
export function compares({ target }: Pick<Job, 'target'>, rules: Rules): boolean {
  return rules.compare ?? (rules.threshold !== undefined || hasPlainForm(target));
}

function hasPlainForm({ adapter, stream }: Job['target']): boolean {
  return stream === 'tar' || (adapter.name !== 'cru' && adapter.name !== 'none');
}

/** A tie goes to the plain archive, which needs no uncrush. */
export function solidWins(solidBytes: number, plainBytes: number, threshold = 0): boolean {
  return solidBytes < plainBytes && (plainBytes - solidBytes) * 100 >= threshold * plainBytes;
}

/** Makes the solid archive and the plain one in `folder`, and leaves only the winner there. */
export async function contest(job: Job, rules: Rules, folder: string, run: Run): Promise<Outcome> {
  if (!compares(job, rules)) return outcomeOf(await buildSolid(job, rules, folder, run));
  const rival = hasPlainForm(job.target) ? job : await asPlainZip(job);
  const loses = rival === job ? (plainLoses(job) ?? wantedUndo(job, rules)) : undefined;
  const canWin = rival === job && loses === undefined;
  if (!canWin && rules.loserUnseen) return outcomeOf(await buildSolid(job, rules, folder, run));

  const together = new AbortController();
  const shared = { ...run, signal: AbortSignal.any([run.signal, together.signal]) };
  let solidBytes = Number.POSITIVE_INFINITY;
  const stopIfLost = (size: number): void => {
    if (rules.loserUnseen && solidWins(solidBytes, size, rules.threshold)) throw new Lost();
  };
  const makePlain = (): Promise<Candidate | undefined> =>
    buildCandidate('plain', rival, join(folder, 'plain'), shared, stopIfLost).catch((error: unknown) => {
      // It is only a yardstick if it cannot win, and the archiver may well refuse what it cannot keep.
      if (error instanceof Lost || hasCode(error, 'DOES_NOT_FIT') || (!canWin && hasCode(error, ...REFUSALS)))
        return undefined;
      throw error;
    });
  const makeSolid = async (): Promise<Solid> => {
    const built = await buildSolid(job, rules, folder, shared);
    solidBytes = built.candidate.bytes;
    return built;
  };
  const [plain, solid] = rules.saveSpace
    ? await oneAtATime(makePlain, makeSolid)
    : await both(makePlain, makeSolid, together);
  throwIfAborted(run.signal);
  const outcome = { ...outcomeOf(solid), plainBytes: plain?.bytes ?? null, plainLoses: loses };
  if (!plain || !canWin || solidWins(solidBytes, plain.bytes, rules.threshold)) {
    if (plain) discard(plain);
    return outcome;
  }
  discard(solid.candidate);
  return {
    ...outcome,
    winner: rules.saveSpace ? await buildCandidate('plain', job, join(folder, 'plain'), run) : plain,
  };
}

/** The sender will tell the receiver to run the script, so it must be there, unless `-t` sets a price for that. */
function wantedUndo({ withUndo }: Job, { threshold }: Rules): string | undefined {
  return withUndo && threshold === undefined ? UNDO_NAME : undefined;
}

const REFUSALS: ErrorCode[] = ['PROGRAM_FAILED', 'UNSUPPORTED', 'LIMIT', 'NAME_CLASH'];

class Lost extends CrushError {
  constructor() {
    super('ABORTED', 'the plain archive has already lost');
  }
}

interface Solid {
  candidate: Candidate;
  search?: Outcome['search'];
}

function outcomeOf({ candidate, search }: Solid): Outcome {
  return { winner: candidate, solidBytes: candidate.bytes, plainBytes: null, stages: candidate.stages, search };
}

async function buildSolid(job: Job, rules: Rules, folder: string, run: Run): Promise<Solid> {
  if (rules.search === undefined) return { candidate: await buildCandidate('solid', job, join(folder, 'solid'), run) };
  return (await import('./search.ts')).searchSolid(job, rules, folder, run);
}

async function asPlainZip(job: Job): Promise<Job> {
  const adapter = adapterNamed('zip');
  return { ...job, target: { ...job.target, adapter }, engine: await chooseEngine(adapter, 'builtin', 'write') };
}

async function oneAtATime<B>(
  makePlain: () => Promise<Candidate | undefined>,
  makeSolid: () => Promise<B>,
): Promise<[Candidate | undefined, B]> {
  const plain = await makePlain();
  if (plain) discard(plain);
  return [plain, await makeSolid()];
}

/** If one fails the other is stopped, and waited for, so that nothing writes into a folder that is being removed. */
async function both<A, B>(first: () => Promise<A>, second: () => Promise<B>, stop: AbortController): Promise<[A, B]> {
  const started = [second(), first()] as const;
  try {
    const [b, a] = await Promise.all(started);
    return [a, b];
  } catch (error) {
    stop.abort();
    await Promise.allSettled(started);
    throw error;
  }
}
