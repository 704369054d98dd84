import { crc32 } from '../../base/crc32.ts';
import { damaged } from '../../base/errors.ts';
import { asBuffer, defineTask } from '../../base/task.ts';
import type { BuiltSection } from '../../solid/block/build-block.task.ts';
import { classify } from '../../solid/classify.ts';
import { FAR_REPEATS, NO_TRANSFORM } from '../../solid/far-repeats/format.ts';
import { removeFarRepeats } from '../../solid/far-repeats/remove.ts';
import { decodeLazily } from '../../solid/read/codecs.ts';
import { contentStarts, type RebuildRequest, rebuildBlock } from '../../solid/read/rebuild.ts';
import type { SolidSettings } from '../../solid/settings.ts';

export type Range = [offset: number, length: number];

export interface ThinRequest extends RebuildRequest {
  /** For each section, the plain contents that stay; undefined if it is copied, or dropped, as a whole. */
  staying: (number[] | undefined)[];
  /** Contents that stay only because spans repeat these ranges. The rest of them is blanked. */
  partial: Map<number, Range[]>;
  settings: SolidSettings;
}

export interface Thinned {
  sections: (BuiltSection | undefined)[];
  /** The new size and CRC of each partial content. */
  blanked: Map<number, { size: number; crc: number }>;
}

/** Decodes the sections that lose something, and joins what is left of each, in the order that it had. */
export default defineTask('thin-block', async (request: ThinRequest): Promise<Thinned> => {
  const { staying, partial, settings } = request;
  const needed = staying.flatMap((numbers) => numbers ?? []);
  const rebuilt = await rebuildBlock({ ...request, payload: asBuffer(request.payload), needed }, decodeLazily);
  if (!rebuilt.intact) throw damaged('a block does not match its checksum');
  const starts = contentStarts(request.contents);
  const blanked: Thinned['blanked'] = new Map();
  const contentOf = (number: number): Buffer => {
    const whole = rebuilt.bytes.subarray(starts[number], starts[number + 1]);
    const ranges = partial.get(number);
    if (!ranges) return whole;
    const bytes = Buffer.alloc(ranges.reduce((end, [offset, length]) => Math.max(end, offset + length), 0));
    for (const [offset, length] of ranges) whole.copy(bytes, offset, offset, offset + length);
    blanked.set(number, { size: bytes.length, crc: crc32(bytes) });
    return bytes;
  };
  return { sections: staying.map((numbers) => numbers && sectionOf(numbers.map(contentOf), settings)), blanked };
});

function sectionOf(contents: Buffer[], { window, tuning }: SolidSettings): BuiltSection {
  const joined = Buffer.concat(contents);
  const kind = classify(contents.reduce((a, b) => (b.length > a.length ? b : a)));
  const thinned = joined.length > 0 ? removeFarRepeats([joined], { window, ...tuning }) : undefined;
  return { kind, transform: thinned ? FAR_REPEATS : NO_TRANSFORM, size: joined.length, bytes: thinned ?? joined };
}
