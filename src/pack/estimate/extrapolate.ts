import { KiB, MiB } from '../../base/limits.ts';
import { inlinePool } from '../../base/pool.ts';
import { breathe, type Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { encodeDirectory } from '../../formats/cru/encode-directory.ts';
import { seesFar } from '../../solid/settings.ts';
import { packingOf, tuningOf } from '../contest/solid-form.ts';
import type { Job } from '../job.ts';
import { measureNovelty, type Piece, type Reach } from './novelty.ts';
import { drawSample } from './sample.ts';
import type { Stratum } from './scan-features.task.ts';
import { compressedSize, sectionsOf, timed } from './trial.ts';

export interface Prediction {
  bytes: number;
  seconds: number;
  sampledBytes: number;
}

/** In processor seconds. */
interface Costs {
  bytes: number;
  sampledBytes: number;
  solidify: number;
  compress: number;
  plain: number;
}

const SAMPLE = { share: 1 / 48, least: MiB, most: 4 * MiB, leastOfStratum: 64 * KiB };
const WARM_UP_BYTES = 80 * KiB;
const DIRECTORY = { runs: 16, entries: 128 };
/** A content's checksum, size and number; or what is left of a tar header. */
const BYTES_PER_CONTENT = 8;

/**
 * An archive grows with what is new in the files, not with their size. So all of them are scanned for that, a sample
 * is packed for real, and its size is scaled by how much more is new in the whole.
 */
export async function extrapolate(job: Job, compares: boolean, run: Run): Promise<Prediction> {
  const files = job.entries.filter(({ type, size }) => type === 'file' && size > 0);
  const reach = reachOf(job);
  const [pieces, scan] = await timed(() => measureNovelty(files, reach, (bytes) => job.advance('scan', bytes), run));
  const novelty = sum(pieces, (piece) => piece.novelty);
  const wanted = Math.min(Math.max(novelty * SAMPLE.share, SAMPLE.least), SAMPLE.most);
  const here = { ...run, pool: inlinePool };
  const all: Costs[] = [];
  for (const stratum of new Set(pieces.map((piece) => piece.stratum))) {
    await breathe(run.signal);
    const own = pieces.filter((piece) => piece.stratum === stratum);
    const share = Math.max((wanted * sum(own, (piece) => piece.novelty)) / (novelty || 1), SAMPLE.leastOfStratum);
    all.push(await costsOf(own, stratum, share, job, compares, here));
  }
  const total = (cost: keyof Costs): number => sum(all, (costs) => costs[cost]);
  const contents = sum(pieces, (piece) => Number(piece.novelty > 0 || piece.bytes < KiB || !reach.gathers));
  const bytes = total('bytes') + contents * BYTES_PER_CONTENT + (await directoryBytes(job, here));
  const blocks = Math.ceil(sum(pieces, (piece) => (piece.novelty > 0 ? piece.bytes : 0)) / job.blockSize);
  const inBlocks = total('solidify') + (packingOf(job) === 'codecs' ? total('compress') : 0);
  const work = 2 * scan + total('solidify') + total('compress') + total('plain');
  const { threads } = run.pool;
  // A block is one thread's work, however many there are.
  const seconds = Math.max(work / threads, scan / threads + inBlocks / Math.max(1, Math.min(threads, blocks)));
  return { bytes, seconds, sampledBytes: total('sampledBytes') };
}

function reachOf(job: Job): Reach {
  const window = job.target.adapter.window(job.effort);
  // A short repeat far back is worth more to a later generation of compressors.
  const width = seesFar(window) ? 24 : 32;
  if (job.target.stream === 'cru') return { width, window: job.blockSize, gathers: true, unwrap: tuningOf(job).unwrap };
  return { width, window, gathers: seesFar(window), unwrap: false };
}

async function costsOf(
  pieces: Piece[],
  stratum: Stratum,
  wanted: number,
  job: Job,
  compares: boolean,
  run: Run,
): Promise<Costs> {
  const sample = drawSample(pieces, wanted, reachOf(job));
  // Loading and compiling the codecs happens once, and must not be scaled up with the sample.
  const opening = sample.stretches
    .slice(0, 1)
    .map((first) => (stratum === 'wrapped' ? first : { ...first, length: Math.min(first.length, WARM_UP_BYTES) }));
  await compressedSize(await sectionsOf(opening, stratum, job, run), job, run);
  if (stratum !== 'wrapped') await sectionsOf(sample.stretches, stratum, job, run);
  const [sections, solidify] = await timed(() => sectionsOf(sample.stretches, stratum, job, run));
  const [bytes, compress] = await timed(() => compressedSize(sections, job, run));
  const byNovelty = sum(pieces, ({ novelty }) => novelty) / (sample.novelty || 1);
  const byBytes = sum(pieces, (piece) => (piece.novelty > 0 ? piece.bytes : 0)) / (sample.bytes || 1);
  const streamBytes = sum(sections, (section) => section.bytes.length);
  const plain = compares ? (compress * sum(pieces, ({ length }) => length)) / (streamBytes || 1) : 0;
  return {
    bytes: bytes * byNovelty,
    sampledBytes: sum(sample.stretches, ({ length }) => length),
    solidify: solidify * byBytes,
    compress: compress * byNovelty,
    plain,
  };
}

async function directoryBytes(job: Job, run: Run): Promise<number> {
  const { entries } = job;
  const stride = Math.max(DIRECTORY.entries, entries.length / DIRECTORY.runs);
  const sample = entries.filter((_, at) => at % stride < DIRECTORY.entries);
  const bytes = encodeDirectory({
    contents: { sections: [], sizes: [], wrapped: [], crcs: new Map() },
    kept: [],
    entries: sample.map((entry) => ({ entry })),
  });
  return ((await compressedSize([{ kind: 'directory', bytes }], job, run)) * entries.length) / sample.length;
}
