import { crc32 } from '../../base/crc32.ts';
import { hasCode, newerFormat } from '../../base/errors.ts';
import type { Contents, Section } from '../../formats/cru/block.ts';
import type { Extent } from '../../formats/cru/frame.ts';
import { type DecodeSection, inflateExtent, matches } from '../../formats/cru/read-frames.ts';
import { FAR_REPEATS, NO_TRANSFORM } from '../far-repeats/format.ts';
import { restoreFarRepeats } from '../far-repeats/restore.ts';
import { rewrap } from '../unwrap/rewrap.ts';

export interface RebuildRequest {
  payload: Buffer;
  extent: Extent;
  deflated: boolean;
  contents: Contents;
  /** The contents that are asked for. */
  needed: number[];
}

export interface RebuiltBlock {
  /** All the contents, in the order of their numbers; see `contentStarts`. */
  bytes: Buffer;
  /** Those of the needed ones that do not match their checksums. */
  bad: Set<number>;
  /** Whether the payload matched its own. */
  intact: boolean;
}

/** Where each content starts, and, last, where they all end. */
export function contentStarts({ sizes, wrapped }: Contents): number[] {
  const starts = [0];
  for (const size of [...sizes, ...wrapped.map((content) => content.size)]) starts.push(starts.at(-1)! + size);
  return starts;
}

/** Undoes codecs and transforms. Of a damaged payload it rebuilds what it can, and each content's checksum decides. */
export async function rebuildBlock(request: RebuildRequest, decode: DecodeSection): Promise<RebuiltBlock> {
  const { contents, extent, needed } = request;
  const payload = request.deflated ? inflateExtent(request.payload, extent) : request.payload;
  const starts = contentStarts(contents);
  const used = withPieces(needed, contents);
  const [first, second] = contents.sections;
  const bare = !second && first?.codec === 0 && first.transform === NO_TRANSFORM && payload.length === starts.at(-1);
  const bytes = bare ? payload : Buffer.alloc(starts.at(-1)!);
  const view = (content: number): Buffer => bytes.subarray(starts[content], starts[content + 1]);
  let from = 0;
  let to = 0;
  for (const section of bare ? [] : contents.sections) {
    const packed = payload.subarray(from, from + section.packedSize);
    const into = bytes.subarray(to, to + section.size);
    if (used.some((content) => starts[content]! >= to && starts[content]! < to + section.size)) {
      await restoreSection(section, packed, into, decode).catch(leaveToChecksums);
    }
    from += section.packedSize;
    to += section.size;
  }
  for (const content of used) {
    const wrapped = contents.wrapped[content - contents.sizes.length];
    try {
      if (wrapped) rewrap(wrapped.transform, wrapped.pieces.map(view), wrapped.size).copy(view(content));
    } catch (error) {
      leaveToChecksums(error);
    }
  }
  const bad = new Set(needed.filter((content) => crc32(view(content)) !== contents.crcs.get(content)));
  return { bytes, bad, intact: matches(payload, extent) };
}

/** In rising order, which is one in which they can be rebuilt. */
function withPieces(needed: number[], { sizes, wrapped }: Contents): number[] {
  const used = new Set(needed);
  for (const content of used) for (const piece of wrapped[content - sizes.length]?.pieces ?? []) used.add(piece);
  return [...used].sort((a, b) => a - b);
}

async function restoreSection(section: Section, packed: Buffer, into: Buffer, decode: DecodeSection): Promise<void> {
  if (section.transform > FAR_REPEATS) throw newerFormat(`transform ${section.transform}`);
  const transformed = section.codec === 0 ? packed : await decode(section.codec, packed, section.transformedSize);
  if (section.transform === FAR_REPEATS) restoreFarRepeats(transformed, into);
  else transformed.copy(into);
}

function leaveToChecksums(error: unknown): void {
  if (!hasCode(error, 'DAMAGED', 'TRUNCATED', 'LIMIT')) throw error;
}
