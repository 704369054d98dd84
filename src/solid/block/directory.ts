import { crc32, joinCrc32 } from '../../base/crc32.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { inPathOrder } from '../../base/names.ts';
import {
  type BlockDirectory,
  type BlockEntry,
  contentSize,
  type Part,
  type Section,
  type Span,
} from '../../formats/cru/block.ts';
import type { Manifest } from '../manifest.ts';
import type { PlannedBlock, PlannedPart, PlannedSpan } from '../plan/layout.ts';
import { hasContent } from '../plan/plan.ts';
import { hasChanged, sourceOf } from '../source-file.ts';
import type { BlockItem, BuiltBlock } from './build-block.task.ts';

type NewSpan = PlannedSpan & { kind: 'new' };

/** What a block must read, in path order, each with the file or span that it is for. */
export function itemsOf({ entries, parts }: PlannedBlock): { owner: SourceEntry | NewSpan; item: BlockItem }[] {
  const files = entries.filter(hasContent).map((entry) => ({ path: entry.path, owner: entry, item: sourceOf(entry) }));
  const stretches = parts.flatMap(({ entry, spans }) =>
    spans
      .filter((span) => span.kind === 'new')
      .map((span) => ({
        path: entry.path,
        owner: span,
        item: { ...sourceOf(entry), range: { offset: span.offset, length: span.length } },
      })),
  );
  return inPathOrder([...files, ...stretches], ({ path }) => path);
}

/** What became of the items of one block. */
export type Outcomes = Map<SourceEntry | NewSpan, { outcome: number | string; changed: boolean }>;

/** Writes the directory of each block in turn from what was really read, and keeps the manifest. */
export class DirectoryMaker {
  readonly #manifest: Manifest;
  /** The large file whose parts are passing. */
  #large: { from: number; crc: number; changed: boolean; unread?: string } = { from: 0, crc: 0, changed: false };

  constructor(manifest: Manifest) {
    this.#manifest = manifest;
  }

  make(plan: PlannedBlock, built: BuiltBlock['contents'], sections: Section[], outcomes: Outcomes): BlockDirectory {
    const directory: BlockDirectory = { contents: { ...built, sections }, kept: [], entries: [] };
    const { entries } = directory;
    let unfinished: BlockEntry | undefined;
    for (const planned of plan.parts) {
      if (planned.offset === 0) this.#large = { from: plan.number, crc: 0, changed: false };
      const part = this.#makePart(planned, directory, outcomes);
      if (planned.offset > 0) directory.continued = { ...part, from: this.#large.from, offset: planned.offset };
      else if (planned.last) entries.push({ entry: planned.entry, data: part });
      else unfinished = { entry: planned.entry, data: part };
    }
    for (const entry of plan.entries) {
      const read = outcomes.get(entry);
      if (!read) {
        if (this.#manifest.addEmpty(entry)) entries.push({ entry });
      } else if (typeof read.outcome === 'string') {
        this.#manifest.leaveOut(entry, read.outcome);
      } else {
        const stored = {
          size: contentSize(built, read.outcome)!,
          crc: built.crcs.get(read.outcome)!,
          changed: read.changed,
        };
        entries.push({ entry: this.#manifest.add(entry, stored), data: read.outcome });
      }
    }
    directory.entries = inPathOrder(entries, ({ entry }) => entry.path);
    if (unfinished) directory.entries.push(unfinished);
    return directory;
  }

  #makePart({ entry, spans: planned, last }: PlannedPart, directory: BlockDirectory, outcomes: Outcomes): Part {
    const large = this.#large;
    const spans = planned.map((span): Span => {
      const read = span.kind === 'new' ? this.#resolve(span, entry, directory, outcomes) : { span, crc: span.crc };
      large.crc = joinCrc32(large.crc, read.crc, span.length);
      return read.span;
    });
    if (last) this.#manifest.add(entry, { ...large, size: entry.size, changed: large.changed || hasChanged(entry) });
    return { spans, crc: last ? large.crc : undefined };
  }

  #resolve(
    span: NewSpan,
    entry: SourceEntry,
    directory: BlockDirectory,
    outcomes: Outcomes,
  ): { span: Span; crc: number } {
    const { outcome, changed } = outcomes.get(span)!;
    const crc = typeof outcome === 'string' ? undefined : directory.contents.crcs.get(outcome);
    if (typeof outcome === 'string') this.#large.unread = outcome;
    this.#large.changed ||= changed || crc !== span.crc;
    if (span.slot !== undefined && crc !== span.crc) {
      throw new CrushError('SOURCE_CHANGED', `"${entry.path}" changed in a stretch that other files repeat`, {
        hint: 'store it again when it is at rest',
        path: entry.path,
      });
    }
    // Earlier blocks have promised its size, so what can no longer be read is stored as zeros, as tar does.
    if (typeof outcome === 'string')
      return { span: { kind: 'zeros', length: span.length }, crc: crc32(Buffer.alloc(span.length)) };
    if (span.slot !== undefined) directory.kept[span.slot] = outcome;
    return { span: { kind: 'content', content: outcome }, crc: crc as number };
  }
}
