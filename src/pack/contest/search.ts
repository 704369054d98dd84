import { join } from 'node:path';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { nextTuning } from '../../solid/tuning-search.ts';
import type { Job } from '../job.ts';
import { buildCandidate, type Candidate, discard } from './candidate.ts';
import type { Rules } from './contest.ts';
import { tuningOf } from './solid-form.ts';

export interface Searched {
  candidate: Candidate;
  search: { firstBytes: number; tries: number };
}

/** `-f`: packs with other orders and settings until so many tries in a row have failed, and keeps the smallest. */
export async function searchSolid(job: Job, rules: Rules, folder: string, run: Run): Promise<Searched> {
  const { search: patience = 0, endSearch, saveSpace } = rules;
  let best = { tuning: tuningOf(job), candidate: await buildCandidate('solid', job, join(folder, 'solid'), run) };
  const search = { firstBytes: best.candidate.bytes, tries: 0 };
  const trying = { ...run, signal: AbortSignal.any(endSearch ? [run.signal, endSearch] : [run.signal]) };
  const ideas = nextTuning(best.tuning, {
    window: job.target.adapter.window(job.effort),
    ordersOnly: job.target.stream !== 'cru',
  });
  if (saveSpace) discard(best.candidate);
  for (let failures = 0, idea = ideas.next(); failures < patience && !idea.done; idea = ideas.next(failures === 0)) {
    rules.onSearchTry?.({ tries: search.tries, bestBytes: best.candidate.bytes });
    const tuning = idea.value;
    const attempt = buildCandidate(
      'solid',
      { ...job, tuning, advance: () => {} },
      join(folder, `try-${search.tries}`),
      trying,
    );
    const candidate = await attempt.catch((error: unknown) => {
      throwIfAborted(run.signal);
      if (!endSearch?.aborted) throw error;
    });
    if (!candidate) break;
    search.tries++;
    failures = candidate.bytes < best.candidate.bytes ? 0 : failures + 1;
    discard(failures === 0 && !saveSpace ? best.candidate : candidate);
    if (failures === 0) best = { tuning, candidate };
  }
  if (!saveSpace) return { candidate: best.candidate, search };
  return {
    candidate: await buildCandidate('solid', { ...job, tuning: best.tuning }, join(folder, 'solid'), run),
    search,
  };
}
