import type { Entry } from '../../base/entry.ts';
import { sum } from '../../base/sum.ts';
import { type BlockDirectory, type BlockEntry, partsOf, spanLength } from '../../formats/cru/block.ts';
import type { Survivor } from './survivors.ts';
import type { Range } from './thin-block.task.ts';
import type { OldBlock } from './thin-blocks.ts';

/** A block whose directory lists only what stays, while its contents are still the old ones. */
export interface EditedBlock extends OldBlock {
  /** For each slot, the ranges that spans still repeat. */
  repeated: Range[][];
}

/**
 * Takes out of the directories what does not survive, and drops the blocks that nothing needs. A folder in `renewed`
 * keeps its place, before its files, and gets that entry.
 */
export function editBlocks(
  blocks: readonly OldBlock[],
  survivors: Map<string, Survivor>,
  renewed: Map<string, Entry>,
): EditedBlock[] {
  const heirs = new Map<string, Entry>();
  for (const { entry, holder } of survivors.values()) if (entry.type !== 'hardlink') heirs.set(holder, entry);
  const successorOf = ({ path, type }: Entry): Entry | undefined => {
    const own = survivors.get(path)?.entry;
    if (type === 'hardlink') return own?.type === 'hardlink' ? own : undefined;
    return heirs.get(path) ?? renewed.get(path);
  };
  /** The blocks whose last entry stays, and with it the parts that go on with it. */
  const goingOn = new Set<number>();
  const edited = blocks.map((block): EditedBlock => {
    const { continued, entries: before, kept } = block.directory;
    const entries = before.flatMap(({ entry, data }): BlockEntry[] => {
      const successor = successorOf(entry);
      return successor ? [{ entry: successor, data }] : [];
    });
    const last = before.at(-1);
    if (last && successorOf(last.entry)) goingOn.add(block.header.number);
    const stays = continued && goingOn.has(continued.from);
    const directory = { ...block.directory, entries, continued: stays ? continued : undefined };
    return { ...block, directory, repeated: kept.map(() => []) };
  });
  noteRepeats(edited);
  return edited.filter(
    ({ directory, repeated }) =>
      directory.entries.length > 0 || directory.continued || repeated.some(({ length }) => length > 0),
  );
}

function noteRepeats(blocks: EditedBlock[]): void {
  const byNumber = new Map(blocks.map((block) => [block.header.number, block]));
  for (const span of blocks.flatMap(({ directory }) => partsOf(directory)).flatMap(({ spans }) => spans)) {
    if (span.kind === 'kept') byNumber.get(span.block)?.repeated[span.slot]?.push([span.offset, span.length]);
  }
}

export function diskBytesOf(directory: BlockDirectory): number {
  const spans = partsOf(directory).flatMap((part) => part.spans);
  const whole = sum(directory.entries, ({ entry, data }) => (typeof data === 'number' ? entry.size : 0));
  return whole + sum(spans, (span) => (span.kind === 'zeros' ? 0 : spanLength(span, directory.contents)));
}
