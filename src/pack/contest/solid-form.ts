import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { withoutExtension } from '../../../adapters/extensions.ts';
import type { DeflatedMember } from '../../../adapters/zip/deflated-member.ts';
import { builtFile } from '../../base/built-files.ts';
import { type Entry, secondsToNs } from '../../base/entry.ts';
import { pipeInput, readRange } from '../../base/input.ts';
import { GiB, KiB } from '../../base/limits.ts';
import type { Chunks, Member } from '../../base/member.ts';
import type { Stages } from '../../base/pack-result.ts';
import type { Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { streamMemberName, UNDO_NAME } from '../../formats/stream-members.ts';
import type { Manifest } from '../../solid/manifest.ts';
import type { Packing } from '../../solid/packing.ts';
import { defaultTuning, isBulk, type SolidSettings, type Tuning } from '../../solid/settings.ts';
import type { SolidStream } from '../../solid/solidify.ts';
import type { Job } from '../job.ts';
import { diskMembers } from './disk-members.ts';

export interface Form {
  members: AsyncIterable<Member>;
  /** Whether the archiver is to keep the comment, because the stream has no place for it. */
  outerComment: boolean;
  stages?: Stages | undefined;
}

function settingsOf({ blockSize, effort, shareChunks, tuning, target, entries }: Job): SolidSettings {
  const window = target.adapter.window(effort);
  const bytes = sum(entries, ({ size }) => size);
  const bulk = isBulk(effort, window, bytes);
  return { blockSize, effort, shareChunks, window, bulk, tuning: tuning ?? defaultTuning(effort, window, bytes) };
}

export function tuningOf(job: Job): Tuning {
  return settingsOf(job).tuning;
}

export function packingOf({ target, engine }: Pick<Job, 'target' | 'engine'>): Packing {
  if (target.adapter.name === 'cru') return 'codecs';
  return target.adapter.name === 'zip' && engine.kind === 'builtin' ? 'deflated' : 'raw';
}

/** The members of the solid archive: the stream, and `undo.mjs` if it was asked for. */
export async function solidForm(job: Job, manifest: Manifest, run: Run): Promise<Form> {
  const { stream } = job.target;
  if (stream !== 'cru') {
    const chunks = await orderedStream(job, manifest, run);
    return { members: withUndo(job, streamMembers(job, chunks)), outerComment: stream === 'tar' };
  }
  const { solidify } = await import('../../solid/solidify.ts');
  const packing = packingOf(job);
  const solid = solidify({ ...job, settings: settingsOf(job), packing, manifest }, run);
  const members = packing === 'deflated' ? deflatedMember(job, solid) : streamMembers(job, solid.chunks);
  return { members: withUndo(job, members), outerComment: false, stages: solid.stages };
}

async function orderedStream(job: Job, manifest: Manifest, run: Run): Promise<Chunks> {
  const { orderFiles } = await import('../../solid/file-order.ts');
  const files = await orderFiles(job.entries, tuningOf(job), (bytes) => job.advance('scan', bytes), run);
  const reading = { manifest, signal: run.signal, onRead: (bytes: number) => job.advance('pack', bytes) };
  if (job.target.stream === 'cru1') {
    const { writeCru1 } = await import('../../formats/cru1/write.ts');
    return writeCru1(diskMembers(files, reading), files, { comment: job.summary.comment, utc: job.reproducible });
  }
  const [{ tarLayout }, { writeTar }] = await Promise.all([
    import('../../formats/tar/layout.ts'),
    import('../../formats/tar/write.ts'),
  ]);
  const marked = job.target.adapter.holds === 'members';
  return writeTar(diskMembers(tarLayout(job.entries, files), reading), { format: job.tarFormat, marked });
}

function memberEntry(job: Job, path: string): Entry {
  return { path, type: 'file', size: 0, mode: 0o644, mtimeNs: secondsToNs(job.summary.created) };
}

/** The archive's own stem, as the 1994 UNCRUSH demands, if the archiver and every command line keep it as it is. */
function nameOf(job: Job, position: number): string {
  const { name, stream } = job.target;
  const own = withoutExtension(basename(name));
  // Reproducible bytes must not depend on what the archive is called.
  const usesOwn = /^\w[\w.+-]{0,99}$/.test(own) && (!job.reproducible || stream === 'cru1');
  const cased = (text: string): string[] => (stream === 'cru1' ? [text.toUpperCase(), text.toLowerCase()] : [text]);
  const names = [...(usesOwn ? [own] : []), 'crush'].flatMap((stem) =>
    cased(streamMemberName(stem, stream === 'tar' ? '.tar' : '.cru', position)),
  );
  return names.find((path) => job.engine.keeps.name(memberEntry(job, path))) ?? (names.at(-1) as string);
}

/** One member, or as many as the format's sizes need. */
export async function* streamMembers(job: Job, chunks: Chunks): AsyncGenerator<Member> {
  // Whatever the limit, it holds for the compressed size too, which may be a little larger.
  const most = Math.floor(job.engine.keeps.memberBytes * 0.9);
  if (most > 8 * GiB) {
    yield { entry: memberEntry(job, nameOf(job, 0)), unsized: true, content: () => chunks };
    return;
  }
  const input = pipeInput(chunks);
  try {
    for (let position = 0; (await input.read(position * most, 1)).length > 0; position++) {
      yield {
        entry: memberEntry(job, nameOf(job, position)),
        unsized: true,
        content: () => upTo(readRange(input, position * most), most),
      };
    }
  } finally {
    await input.close();
  }
}

async function* upTo(chunks: Chunks, most: number): AsyncGenerator<Buffer> {
  let left = most;
  for await (const chunk of chunks) {
    yield chunk.subarray(0, left);
    left -= chunk.length;
    if (left <= 0) return;
  }
}

async function* deflatedMember(job: Job, solid: SolidStream): AsyncGenerator<DeflatedMember> {
  const { FINAL_DEFLATE_BLOCK } = await import('../../codecs/deflate/deflate.ts');
  async function* chunks(): AsyncGenerator<Buffer> {
    yield* solid.chunks;
    yield FINAL_DEFLATE_BLOCK;
  }
  // Unwrapping can make the stream far longer than the files.
  const sizeBound = sum(job.entries, ({ size, path }) => 32 * size + 8 * path.length + KiB);
  const deflated = { chunks: chunks(), totals: () => solid.totals, sizeBound };
  yield { entry: memberEntry(job, nameOf(job, 0)), unsized: true, content: () => [], deflated };
}

async function* withUndo(job: Job, members: AsyncIterable<Member>): AsyncGenerator<Member> {
  yield* members;
  if (!job.withUndo) return;
  const script = readFileSync(builtFile(UNDO_NAME));
  yield { entry: { ...memberEntry(job, UNDO_NAME), size: script.length }, content: () => [script] };
}
