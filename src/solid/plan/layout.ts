import { joinCrc32 } from '../../base/crc32.ts';
import type { SourceEntry } from '../../base/entry.ts';
import type { Chunk } from './chunker.ts';

/** A stretch of a large file, with the CRC-32 that the scan found there. */
export type PlannedSpan = { length: number; crc: number } & (
  | { kind: 'zeros' }
  /** To be read into this block. With a slot it is kept, because other spans repeat it. */
  | { kind: 'new'; offset: number; slot: number | undefined }
  | { kind: 'kept'; block: number; slot: number; offset: number }
);

export interface PlannedPart {
  entry: SourceEntry;
  offset: number;
  spans: PlannedSpan[];
  last: boolean;
}

export interface PlannedBlock {
  number: number;
  /** Files that are read whole, and entries that have no content. */
  entries: SourceEntry[];
  /** Only the first may go on from the block before, and only the last into the next. */
  parts: PlannedPart[];
  /** Of the files that the scan expects to be opened. */
  wrappedBytes: number;
}

interface Place {
  block: number;
  slot: number;
  offset: number;
}

const BLOCK_ENTRIES = 2 ** 14;
const BLOCK_NAME_LENGTH = 2 ** 23;

/** Fills blocks with what it is given, in order. */
export class Layout {
  readonly blocks: PlannedBlock[] = [];
  readonly #limit: number;
  readonly #target: number;
  readonly #repeated: Set<string>;
  readonly #places = new Map<string, Place>();
  #number: number;
  #used = { bytes: 0, items: 0, nameLength: 0, slots: 0 };

  /** Blocks end soon after `target` bytes, and before `limit`. `repeated` has the digests of the chunks to share. */
  constructor(plan: { firstNumber: number; target: number; limit: number; repeated: Set<string> }) {
    this.#number = plan.firstNumber;
    this.#target = plan.target;
    this.#limit = plan.limit;
    this.#repeated = plan.repeated;
  }

  addEntry(entry: SourceEntry, weight = 0): void {
    const block = this.#roomFor(weight, entry);
    block.entries.push(entry);
    if (weight > entry.size) block.wrappedBytes += entry.size;
    this.#used.bytes += weight;
  }

  addLargeFile(entry: SourceEntry, chunks: Chunk[]): void {
    let part: PlannedPart = { entry, offset: 0, spans: [], last: true };
    // One that fits in a block is not cut across two.
    this.#roomFor(entry.size <= this.#limit / 4 ? entry.size : 0, entry).parts.push(part);
    let offset = 0;
    for (const chunk of chunks) {
      const isNew = chunk.digest !== undefined && !this.#places.has(chunk.digest);
      const full = this.#used.bytes + chunk.length > (entry.size <= this.#limit / 4 ? this.#limit : this.#target);
      if ((isNew && full && offset > 0) || part.spans.length >= BLOCK_ENTRIES) {
        part.last = false;
        part = { entry, offset, spans: [], last: true };
        this.#startBlock().parts.push(part);
      }
      this.#addChunk(part.spans, chunk, offset);
      offset += chunk.length;
    }
  }

  #addChunk(spans: PlannedSpan[], { length, crc, digest }: Chunk, offset: number): void {
    const previous = spans.at(-1);
    const place = digest === undefined ? undefined : this.#places.get(digest);
    const keep = digest !== undefined && this.#repeated.has(digest);
    let span: PlannedSpan;
    if (digest === undefined) {
      span = previous?.kind === 'zeros' ? previous : { kind: 'zeros', length: 0, crc: 0 };
    } else if (place) {
      span = previous && leadsTo(previous, place) ? previous : { kind: 'kept', ...place, length: 0, crc: 0 };
    } else {
      const joins = previous?.kind === 'new' && (previous.slot !== undefined) === keep;
      span = joins ? previous : { kind: 'new', offset, slot: keep ? this.#used.slots++ : undefined, length: 0, crc: 0 };
      if (span.slot !== undefined)
        this.#places.set(digest, { block: this.#number - 1, slot: span.slot, offset: span.length });
      this.#used.bytes += length;
    }
    if (span !== previous) {
      spans.push(span);
      this.#used.items++;
    }
    span.crc = joinCrc32(span.crc, crc, length);
    span.length += length;
  }

  #roomFor(weight: number, entry: SourceEntry): PlannedBlock {
    const { bytes, items, nameLength } = this.#used;
    const tooHeavy = weight > 0 && bytes > 0 && (bytes >= this.#target || bytes + weight > this.#limit);
    const current = this.blocks.at(-1);
    const block =
      !current || tooHeavy || items >= BLOCK_ENTRIES || nameLength >= BLOCK_NAME_LENGTH ? this.#startBlock() : current;
    this.#used.items++;
    this.#used.nameLength += entry.path.length + (entry.target?.length ?? 0);
    return block;
  }

  #startBlock(): PlannedBlock {
    const block: PlannedBlock = { number: this.#number++, entries: [], parts: [], wrappedBytes: 0 };
    this.blocks.push(block);
    this.#used = { bytes: 0, items: 0, nameLength: 0, slots: 0 };
    return block;
  }
}

function leadsTo(span: PlannedSpan, { block, slot, offset }: Place): boolean {
  return span.kind === 'kept' && span.block === block && span.slot === slot && span.offset + span.length === offset;
}
