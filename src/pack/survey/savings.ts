import { hash } from 'node:crypto';
import { SAVING_STEPS, type Savings } from '../../base/analysis.ts';
import type { SourceEntry } from '../../base/entry.ts';
import type { PackResult } from '../../base/pack-result.ts';
import { breathe } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import type { Tuning } from '../../solid/settings.ts';
import { readSource } from '../../solid/source-file.ts';
import { tuningOf } from '../contest/solid-form.ts';
import type { Job } from '../job.ts';
import type { Scales } from './scales.ts';

/** What is known of the archives of all the files. */
export type Known = Pick<PackResult, 'plainBytes' | 'solidBytes' | 'stages'>;

const NO_REPEATS = 2 ** 30;

/** Goes from the plain archive to the solid one by switching on one stage after another, and weighs each result. */
export async function measureSavings(
  job: Job,
  sample: SourceEntry[],
  known: Known,
  scales: Scales,
  signal: AbortSignal,
): Promise<Savings | undefined> {
  const whole = sample === job.entries;
  const tuning = tuningOf(job);
  const solidWith = (change: Partial<Tuning>): Promise<number> =>
    scales.solid(sample, { tuning: { ...tuning, minRepeat: NO_REPEATS, ...change }, shareChunks: false });

  const plain = (whole ? known.plainBytes : null) ?? (await scales.plain(sample));
  // The other streams drop nothing.
  const distinct = job.target.stream === 'cru' ? await withoutDuplicates(sample, signal) : sample;
  const single = distinct.length < sample.length ? await scales.plain(distinct) : plain;
  const joined = await solidWith({ order: 'path', unwrap: false });
  const unwrapped = known.stages?.unwrappedFiles ? await solidWith({ order: 'path' }) : joined;
  const ordered = tuning.order === 'path' ? unwrapped : await solidWith({});
  const solid = whole ? known.solidBytes : await scales.solid(sample);
  const savings: Savings = {
    plainBytes: plain,
    duplicates: plain - single,
    joining: single - joined,
    unwrapping: joined - unwrapped,
    order: unwrapped - ordered,
    farRepeats: ordered - solid,
    estimated: false,
  };
  return whole ? savings : scaled(savings, solid, known);
}

/** Shares out the real saving as the sample's was shared; not if the two are too unlike for that to mean anything. */
function scaled(ofSample: Savings, sampleSolid: number, known: Known): Savings | undefined {
  const plainBytes = known.plainBytes ?? Math.round((ofSample.plainBytes * known.solidBytes) / sampleSolid);
  const saved = plainBytes - known.solidBytes;
  const factor = saved / (ofSample.plainBytes - sampleSolid);
  const unlike = factor / (plainBytes / ofSample.plainBytes);
  if (!(unlike > 1 / 3 && unlike < 3)) return undefined;
  const savings = { ...ofSample, plainBytes, estimated: true };
  for (const step of SAVING_STEPS) savings[step] = Math.round(ofSample[step] * factor);
  savings.joining += saved - sum(SAVING_STEPS, (step) => savings[step]);
  return savings;
}

async function withoutDuplicates(entries: SourceEntry[], signal: AbortSignal): Promise<SourceEntry[]> {
  const seen = new Set<string>();
  const distinct: SourceEntry[] = [];
  for (const entry of entries.filter(({ type }) => type !== 'hardlink')) {
    await breathe(signal);
    const content = entry.size > 0 ? hash('sha256', readSource(entry).bytes) : `/${entry.path}`;
    if (!seen.has(content)) distinct.push(entry);
    seen.add(content);
  }
  return distinct;
}
