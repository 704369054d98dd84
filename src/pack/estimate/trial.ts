import type { Member } from '../../base/member.ts';
import type { Output } from '../../base/output.ts';
import type { Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { asBuffer } from '../../base/task.ts';
import type { ContentKind } from '../../codecs/content-kind.ts';
import buildBlockTask from '../../solid/block/build-block.task.ts';
import { packerFor } from '../../solid/packing.ts';
import { packingOf, tuningOf } from '../contest/solid-form.ts';
import type { Job } from '../job.ts';
import { readStretch, type Stratum, type Stretch } from './scan-features.task.ts';

export interface Section {
  kind: ContentKind | 'directory';
  bytes: Uint8Array;
}

/** Counts what is written, and keeps none of it. */
export function countingOutput(): Output {
  const output = {
    position: 0,
    seekable: true,
    async write(bytes: Uint8Array): Promise<void> {
      output.position += bytes.length;
    },
    async patch(): Promise<void> {},
  };
  return output;
}

/** The result, and the processor time that it took, which a busy machine does not stretch. */
export async function timed<T>(work: () => Promise<T>): Promise<[T, number]> {
  const before = process.cpuUsage();
  const result = await work();
  const { user, system } = process.cpuUsage(before);
  return [result, (user + system) / 1e6];
}

/** The stretches as the job's stream would hand them to its compressor. */
export async function sectionsOf(stretches: Stretch[], stratum: Stratum, job: Job, run: Run): Promise<Section[]> {
  if (job.target.stream !== 'cru') return [{ kind: 'binary', bytes: Buffer.concat(stretches.map(readStretch)) }];
  const { blockSize, effort, shareChunks, target } = job;
  const settings = { blockSize, effort, shareChunks, window: target.adapter.window(effort), tuning: tuningOf(job) };
  const items = stretches.map(({ source, stamp, ...range }) => ({
    source,
    stamp,
    range: stratum === 'wrapped' ? undefined : range,
  }));
  const { sections } = await run.pool.run(buildBlockTask, { items, settings });
  // A stretch from the middle of a program does not show what it is.
  return stratum === 'executable'
    ? [{ kind: stratum, bytes: Buffer.concat(sections.map(({ bytes }) => bytes)) }]
    : sections;
}

export async function compressedSize(sections: Section[], job: Job, run: Run): Promise<number> {
  const { effort, reproducible } = job;
  if (packingOf(job) === 'codecs') {
    const packer = packerFor('codecs', effort, run);
    const encoded = await Promise.all(sections.map(({ bytes, kind }) => packer.encode(bytes, kind)));
    return sum(encoded, ({ bytes }) => bytes.length);
  }
  async function* members(): AsyncGenerator<Member> {
    const content = (): Buffer[] => sections.map(({ bytes }) => asBuffer(bytes));
    yield { entry: { path: 'crush.cru', type: 'file', size: 0, mtimeNs: 0n }, unsized: true, content };
  }
  const output = countingOutput();
  await job.engine.engine.write(members(), output, { ...run, effort, reproducible });
  return output.position;
}
