import type { Entry } from '../../base/entry.ts';
import { CrushError, damaged } from '../../base/errors.ts';
import { failureWarning } from '../../base/events.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import type { Member, OpenArchive } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { FRAME } from '../../formats/cru/frame.ts';
import { type Frame, readFrames, type StreamPlace } from '../../formats/cru/read-frames.ts';
import { type BlockRecord, decodeRoster, decodeSummary, type Summary } from '../../formats/cru/summary.ts';
import { BlockReader, type Decoding, type OpenBlock } from './blocks.ts';
import { membersOf } from './members.ts';

export interface OpenStream extends OpenArchive {
  /** If the first copy is damaged, this and the comment are known only after the last member. */
  summary: Summary | undefined;
}

export interface StreamSettings extends Pick<Run, 'tempDir' | 'warn'> {
  decoding: Decoding;
  /** No content will be asked for. */
  listing: boolean;
  /** Told of each frame as it is passed. */
  onFrame?: ((frame: Frame) => void) | undefined;
}

/** Reads a version 2 stream in one pass. Damage is reported, and reading goes on at the next frame. */
export async function openStream(place: StreamPlace, settings: StreamSettings): Promise<OpenStream> {
  const report = (problem: CrushError): void => settings.warn(failureWarning(problem));
  const frames = readFrames(place, settings.decoding.section, report);
  const first = await frames.next();
  let table: BlockRecord[] = [];
  const stream: OpenStream = { summary: undefined, members };
  const note = (frame: Frame): Frame => {
    settings.onFrame?.(frame);
    if (frame.header.kind === FRAME.index)
      throw new CrushError('NOT_AN_ARCHIVE', 'this is an index, which holds no files', { hint: 'name its archive' });
    if (frame.header.kind === FRAME.block || !frame.meta) return frame;
    const { summary, blocks } = decodeSummary(frame.meta);
    stream.summary = summary;
    stream.comment = summary.comment;
    table = blocks;
    return frame;
  };
  if (!first.done) note(first.value);

  async function* allFrames(): AsyncGenerator<Frame> {
    if (!first.done) yield first.value;
    for await (const frame of frames) yield note(frame);
  }

  async function* members(wanted: (entry: Entry) => boolean): AsyncGenerator<Member> {
    const reader = new BlockReader(place, { ...settings, report });
    const seen = new Set<number>();
    let entries = 0;
    async function* counted(): AsyncGenerator<OpenBlock> {
      for await (const block of reader.blocks(allFrames(), wanted)) {
        seen.add(block.number);
        entries += block.directory.entries.length;
        checkLimit(entries, LIMITS.entries, 'the number of entries');
        yield block;
      }
    }
    yield* membersOf(counted(), reader);
    for (const { number, roster } of table) {
      if (seen.has(number)) continue;
      report(damaged(table.length === 1 ? 'its only block is lost, with all the files' : `block ${number} is lost`));
      for (const path of decodeRoster(roster)) {
        if (!settings.listing && !wanted({ path, type: 'file', size: 0 })) continue;
        settings.warn(failureWarning(damaged(`it was in block ${number}, which is lost`), path));
      }
    }
  }
  return stream;
}
