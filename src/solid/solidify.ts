import type { SourceEntry } from '../base/entry.ts';
import type { Progress } from '../base/events.ts';
import { mapAhead } from '../base/map-ahead.ts';
import type { Stages } from '../base/pack-result.ts';
import { type Run, throwIfAborted } from '../base/run.ts';
import { sum } from '../base/sum.ts';
import type { BlockDirectory, Section } from '../formats/cru/block.ts';
import { encodeDirectory } from '../formats/cru/encode-directory.ts';
import { FRAME } from '../formats/cru/frame.ts';
import { type BlockRecord, encodeRoster, encodeSummary, type Summary } from '../formats/cru/summary.ts';
import { type Carried, FrameWriter, metaBytes } from '../formats/cru/write-frames.ts';
import buildBlockTask, { type BuiltBlock } from './block/build-block.task.ts';
import { DirectoryMaker, itemsOf, type Outcomes } from './block/directory.ts';
import type { Manifest } from './manifest.ts';
import { type Packer, type Packing, packerFor } from './packing.ts';
import type { PlannedBlock } from './plan/layout.ts';
import { planBlocks } from './plan/plan.ts';
import type { SolidSettings } from './settings.ts';

/** Blocks of an older stream that come first in this one, under their own numbers. */
export interface EarlierBlocks {
  numbers: number[];
  diskBytes: number;
  blocks(packer: Packer, settings: SolidSettings, run: Run): AsyncIterable<FinishedBlock>;
}

export interface FinishedBlock {
  number: number;
  directory: BlockDirectory;
  payload: Carried;
}

export interface SolidJob {
  earlier?: EarlierBlocks | undefined;
  entries: SourceEntry[];
  summary: Omit<Summary, 'diskBytes'>;
  settings: SolidSettings;
  packing: Packing;
  /** Filled in as the stream is made. */
  manifest: Manifest;
  /** Called with how many more bytes of the files have been through a stage. */
  advance(stage: Progress['stage'], bytes: number): void;
}

export interface SolidStream {
  chunks: AsyncGenerator<Buffer>;
  /** Both are complete after the last chunk. The totals are of the stream itself, before any deflate. */
  totals: { crc: number; size: number };
  stages: Stages;
}

interface PackedBlock {
  plan: PlannedBlock;
  contents: BuiltBlock['contents'];
  sections: Section[];
  outcomes: Outcomes;
  payload: Carried;
}

/** Joins the entries into a version 2 stream. */
export function solidify(job: SolidJob, run: Run): SolidStream {
  const frames = new FrameWriter(job.summary.id, job.packing === 'deflated');
  const stages: Stages = {
    duplicateBytes: 0,
    unwrappedFiles: 0,
    wrappedBytes: 0,
    unwrappedBytes: 0,
    farRepeatBytes: 0,
    streamBytes: 0,
    blocks: 0,
  };
  return { chunks: writeStream(job, frames, stages, run), totals: frames.totals, stages };
}

async function* writeStream(job: SolidJob, frames: FrameWriter, stages: Stages, run: Run): AsyncGenerator<Buffer> {
  const { entries, manifest, settings, earlier } = job;
  const packer = packerFor(job.packing, settings.effort, run);
  const meta = async (bytes: Buffer): Promise<Carried> => {
    stages.streamBytes += bytes.length;
    return packer.carry([metaBytes(bytes.length, await packer.encode(bytes, 'directory'))]);
  };
  const listener = {
    unreadable: manifest.leaveOut.bind(manifest),
    scanned: (bytes: number) => job.advance('scan', bytes),
  };
  const firstNumber = (earlier?.numbers.at(-1) ?? 0) + 1;
  const plans = await planBlocks(entries, { ...settings, firstNumber }, listener, run);
  const summary: Summary = { ...job.summary, diskBytes: diskBytesOf(plans) + (earlier?.diskBytes ?? 0) };
  yield frames.preamble();
  yield* frames.frame(FRAME.head, 0, await meta(encodeSummary(summary)));

  const directories = new DirectoryMaker(manifest);
  const table: BlockRecord[] = [];
  // With one block, to lose its directory is to lose everything, and no list is needed to say so.
  const rosters = plans.length + (earlier?.numbers.length ?? 0) > 1;
  const blockFrame = async ({ number, directory, payload }: FinishedBlock): Promise<Buffer[]> => {
    throwIfAborted(run.signal);
    table.push({ number, roster: encodeRoster(rosters ? directory.entries.map(({ entry }) => entry.path) : []) });
    return frames.frame(FRAME.block, number, await meta(encodeDirectory(directory)), payload);
  };
  for await (const block of earlier?.blocks(packer, settings, run) ?? []) yield* await blockFrame(block);
  const fitted = { ...job, settings: settingsFor(plans, job) };
  const packed = mapAhead(plans, run.pool.threads + 1, (plan) => packBlock(plan, fitted, packer, stages, run));
  for await (const { plan, contents, sections, outcomes, payload } of packed) {
    const directory = directories.make(plan, contents, sections, outcomes);
    yield* await blockFrame({ number: plan.number, directory, payload });
  }
  yield* frames.frame(FRAME.end, (table.at(-1)?.number ?? 0) + 1, await meta(encodeSummary(summary, table)));
}

async function packBlock(
  plan: PlannedBlock,
  job: SolidJob,
  packer: Packer,
  stages: Stages,
  run: Run,
): Promise<PackedBlock> {
  const items = itemsOf(plan);
  const built = await run.pool.run(buildBlockTask, { items: items.map(({ item }) => item), settings: job.settings });
  const outcomes: Outcomes = new Map(
    items.map(({ owner }, at) => [owner, { outcome: built.outcomes[at]!, changed: built.changed.has(at) }]),
  );
  const encoded = await Promise.all(
    built.sections.splice(0).map(async ({ kind, transform, size, bytes }) => {
      const transformedSize = bytes.length;
      const { codec, bytes: packed } = await packer.encode(bytes, kind);
      return { packed, section: { transform, codec, size, transformedSize, packedSize: packed.length } };
    }),
  );
  const sections = encoded.map(({ section }) => section);
  // Then even a quick deflate leaves it far below what the plain archiver would make of it.
  const wellThinned =
    sum(sections, ({ transformedSize }) => transformedSize) < 0.85 * sum(sections, ({ size }) => size);
  const payload = await packer.carry(
    encoded.map(({ packed }) => packed),
    { position: (plan.number - 1) * job.settings.blockSize, hurried: job.settings.bulk && wellThinned },
  );
  const spans = plan.parts.flatMap((part) => part.spans);
  for (const [name, count] of Object.entries(built.counts)) stages[name as keyof Stages] += count;
  stages.duplicateBytes += sum(spans, ({ kind, length }) => (kind === 'new' ? 0 : length));
  stages.streamBytes += sum(sections, ({ transformedSize }) => transformedSize);
  stages.blocks++;
  job.advance('pack', sum(plan.entries, ({ size }) => size) + sum(spans, ({ length }) => length));
  return { plan, contents: built.contents, sections, outcomes, payload };
}

/** Opening a few files in a great bulk of others would take a quarter of the time, and gain under 1%. */
function settingsFor(plans: PlannedBlock[], { settings, entries }: SolidJob): SolidSettings {
  const few = sum(plans, ({ wrappedBytes }) => wrappedBytes) < sum(entries, ({ size }) => size) / 128;
  return settings.bulk && few ? { ...settings, tuning: { ...settings.tuning, unwrap: false } } : settings;
}

function diskBytesOf(plans: PlannedBlock[]): number {
  const spans = plans.flatMap(({ parts }) => parts.flatMap((part) => part.spans));
  const whole = sum(plans, ({ entries }) => sum(entries, ({ size }) => size));
  return whole + sum(spans, ({ kind, length }) => (kind === 'zeros' ? 0 : length));
}
