import { mapAhead } from '../../base/map-ahead.ts';
import type { Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import {
  type BlockDirectory,
  type Contents,
  checkedContents,
  type Part,
  type Section,
} from '../../formats/cru/block.ts';
import { type Frame, inflateExtent } from '../../formats/cru/read-frames.ts';
import type { Packer } from '../../solid/packing.ts';
import type { SolidSettings } from '../../solid/settings.ts';
import type { EarlierBlocks, FinishedBlock } from '../../solid/solidify.ts';
import { diskBytesOf, type EditedBlock } from './edit-blocks.ts';
import thinBlockTask, { type Range, type Thinned } from './thin-block.task.ts';

export interface OldBlock extends Pick<Frame, 'header' | 'payload'> {
  directory: BlockDirectory;
}

interface Tools {
  deflated: boolean;
  packer: Packer;
  settings: SolidSettings;
  run: Run;
}

/**
 * The blocks for the new stream. One that still needs all its contents is copied. Any other is made again without the
 * rest, under its own number and with its slots in place, so that no other block has to change.
 */
export function earlierBlocks(blocks: EditedBlock[], deflated: boolean): EarlierBlocks {
  return {
    numbers: blocks.map(({ header }) => header.number),
    diskBytes: sum(blocks, ({ directory }) => diskBytesOf(directory)),
    blocks: (packer, settings, run) =>
      mapAhead(blocks, run.pool.threads, (block) => finish(block, { deflated, packer, settings, run })),
  };
}

async function finish(block: EditedBlock, tools: Tools): Promise<FinishedBlock> {
  const { header, directory } = block;
  const { contents } = directory;
  const { deflated, packer, settings, run } = tools;
  const { used, partial } = usage(block);
  const stored = await block.payload();
  if (used.size === contents.sizes.length + contents.wrapped.length && partial.size === 0) {
    const extent = { ...header.payload, span: deflated ? header.payload.span : 0 };
    return { number: header.number, directory, payload: { extent, chunks: [stored] } };
  }
  const payload = deflated ? inflateExtent(stored, header.payload) : stored;
  const members = membersOfSections(contents);
  const intact = members.map((numbers) => numbers.every((number) => used.has(number) && !partial.has(number)));
  const staying = members.map((numbers, at) => {
    const left = numbers.filter((number) => used.has(number));
    return intact[at] || left.length === 0 ? undefined : left;
  });
  const request = {
    payload,
    extent: header.payload,
    deflated: false,
    contents,
    needed: [],
    staying,
    partial,
    settings,
  };
  const thinned = await run.pool.run(thinBlockTask, request);
  let end = 0;
  const made = await Promise.all(
    contents.sections.map(async (section, at): Promise<{ section: Section; packed: Buffer }[]> => {
      end += section.packedSize;
      if (intact[at]) return [{ section, packed: payload.subarray(end - section.packedSize, end) }];
      const fresh = thinned.sections[at];
      if (!fresh?.size) return [];
      const { transform, size, kind } = fresh;
      const transformedSize = fresh.bytes.length;
      const { codec, bytes } = await packer.encode(fresh.bytes, kind);
      return [{ section: { transform, codec, size, transformedSize, packedSize: bytes.length }, packed: bytes }];
    }),
  );
  const sections = made.flat().map(({ section }) => section);
  return {
    number: header.number,
    directory: renumbered(directory, used, sections, thinned.blanked),
    payload: await packer.carry(made.flat().map(({ packed }) => packed)),
  };
}

/** The contents that stay, and those among them of which only some ranges may. */
function usage({ directory, repeated }: EditedBlock): { used: Set<number>; partial: Map<number, Range[]> } {
  const { sizes, wrapped } = directory.contents;
  const wrappedSlots = directory.kept.filter((content) => content >= sizes.length);
  const used = new Set(checkedContents({ ...directory, kept: wrappedSlots }));
  for (const content of used) for (const piece of wrapped[content - sizes.length]?.pieces ?? []) used.add(piece);
  const partial = new Map<number, Range[]>();
  for (const [slot, content] of directory.kept.entries()) {
    if (!used.has(content)) partial.set(content, [...(partial.get(content) ?? []), ...repeated[slot]!]);
  }
  for (const [content, ranges] of partial) {
    used.add(content);
    if (covers(ranges, sizes[content]!)) partial.delete(content);
  }
  return { used, partial };
}

function covers(ranges: Range[], size: number): boolean {
  const rising = ranges.toSorted(([a], [b]) => a - b);
  return rising.reduce((end, [offset, length]) => (offset <= end ? Math.max(end, offset + length) : end), 0) >= size;
}

/** The plain contents of each section. */
function membersOfSections({ sections, sizes }: Contents): number[][] {
  let number = 0;
  return sections.map(({ size }) => {
    const members: number[] = [];
    for (let left = size; number < sizes.length && sizes[number]! <= left; left -= sizes[number++]!)
      members.push(number);
    return members;
  });
}

function renumbered(
  { contents, kept, continued, entries }: BlockDirectory,
  used: Set<number>,
  sections: Section[],
  blanked: Thinned['blanked'],
): BlockDirectory {
  const staying = [...used].sort((a, b) => a - b);
  const numbers = new Map(staying.map((old, number) => [old, number]));
  const now = (old: number): number => numbers.get(old) as number;
  const part = <P extends Part>(old: P): P => ({
    ...old,
    spans: old.spans.map((span) => (span.kind === 'content' ? { ...span, content: now(span.content) } : span)),
  });
  const plain = contents.sizes.length;
  return {
    contents: {
      sections,
      sizes: staying.filter((old) => old < plain).map((old) => blanked.get(old)?.size ?? contents.sizes[old]!),
      wrapped: staying
        .flatMap((old) => contents.wrapped[old - plain] ?? [])
        .map((wrapped) => ({ ...wrapped, pieces: wrapped.pieces.map(now) })),
      crcs: new Map(staying.map((old) => [now(old), blanked.get(old)?.crc ?? contents.crcs.get(old) ?? 0])),
    },
    kept: kept.map(now),
    continued: continued && part(continued),
    entries: entries.map(({ entry, data }) => ({
      entry,
      data: typeof data === 'number' ? now(data) : data && part(data),
    })),
  };
}
