import type { ZipMember } from '../../../adapters/zip/deflated-member.ts';
import { firstMember } from '../../../adapters/zip/first-member.ts';
import { zip } from '../../../adapters/zip/index.ts';
import type { Entry } from '../../base/entry.ts';
import { damaged, isDamage } from '../../base/errors.ts';
import { failureWarning } from '../../base/events.ts';
import type { Input } from '../../base/input.ts';
import type { Member } from '../../base/member.ts';
import { decodeHeader, FRAME, HEADER_PREFIX, PREAMBLE, verbatim } from '../../formats/cru/frame.ts';
import type { Frame, StreamPlace } from '../../formats/cru/read-frames.ts';
import { StreamTotals } from '../../formats/cru/write-frames.ts';
import { isUndo } from '../../formats/stream-members.ts';
import { drain, followedBy, type Opening, type Peeled } from './opening.ts';
import { openCru } from './streams.ts';

/** Where the stream's deflate data starts, if this is the head of a solid ZIP that the built-in engine wrote. */
export function solidZipStart(head: Buffer): number | undefined {
  const member = firstMember(head);
  if (!member?.deflated) return undefined;
  const preamble = verbatim(PREAMBLE);
  const data = head.subarray(member.dataStart);
  const hasHeader = decodeHeader(data.subarray(preamble.length + HEADER_PREFIX.length))?.meta.span;
  return data.subarray(0, preamble.length).equals(preamble) || hasHeader ? member.dataStart : undefined;
}

/** Goes from frame to frame in the deflate data, so that it needs nothing of the ZIP around it, which it checks last. */
export async function openSolidZip(place: StreamPlace, opening: Opening): Promise<Peeled> {
  const totals = new StreamTotals();
  let last: Frame | undefined;
  totals.addBytes(PREAMBLE);
  const stream = await openCru(place, zip.name, opening, (frame) => {
    totals.addFrame(frame.header);
    last = frame;
  });
  if (place.input.size === undefined) return stream;
  return followedBy(stream, async function* (wanted): AsyncGenerator<Member> {
    // A stream without an end has been reported, and the ZIP's directory went with it.
    if (last?.header.kind !== FRAME.end) return;
    try {
      const { FINAL_DEFLATE_BLOCK } = await import('../../codecs/deflate/deflate.ts');
      if (!FINAL_DEFLATE_BLOCK.equals(await place.input.read(last.end, 2)))
        throw damaged('its deflate data has no end');
      yield* otherMembers(place.input, totals, wanted, opening);
    } catch (error) {
      if (!isDamage(error)) throw error;
      opening.run.warn(failureWarning(error));
    }
  });
}

/** Files that somebody has added to the ZIP since. */
async function* otherMembers(
  input: Input,
  totals: StreamTotals,
  wanted: (entry: Entry) => boolean,
  opening: Opening,
): AsyncGenerator<Member> {
  const archive = await (await zip.builtin!()).open(input, { ...opening.run, encoding: opening.options.encoding });
  let first = true;
  for await (const member of archive.members(() => true) as AsyncIterable<ZipMember>) {
    if (first) {
      if (member.zipCrc !== totals.crc || member.entry.size !== totals.size)
        throw damaged("the ZIP's own checksum does not match");
      // The reader compares the local header with the directory before it gives any content.
      if (!opening.listing) for await (const _ of member.content()) break;
    } else if (!isUndo(member.entry.path)) {
      wanted(member.entry);
      yield member;
    } else {
      opening.sawUndo = true;
      if (!opening.listing) await drain(member.content());
    }
    first = false;
  }
}
