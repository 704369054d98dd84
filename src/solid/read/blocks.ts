import type { Entry } from '../../base/entry.ts';
import { type CrushError, damaged, isDamage } from '../../base/errors.ts';
import { mapAhead } from '../../base/map-ahead.ts';
import { type BlockDirectory, contentsOfPart } from '../../formats/cru/block.ts';
import { decodeDirectory } from '../../formats/cru/decode-directory.ts';
import { FRAME } from '../../formats/cru/frame.ts';
import type { DecodeSection, Frame, StreamPlace } from '../../formats/cru/read-frames.ts';
import { KeptStore } from './kept-store.ts';
import { contentStarts, type RebuildRequest, type RebuiltBlock } from './rebuild.ts';

/** How blocks get decoded: in workers, or, in `undo.mjs`, in place. */
export interface Decoding {
  /** How many blocks are decoded at once. */
  ahead: number;
  section: DecodeSection;
  block(request: RebuildRequest): Promise<RebuiltBlock>;
}

export interface OpenBlock {
  number: number;
  directory: BlockDirectory;
  /** Throws if the content is damaged. */
  content(number: number): Buffer;
}

export interface BlockSettings {
  decoding: Decoding;
  tempDir: string;
  /** No content will be asked for. */
  listing: boolean;
  report(problem: CrushError): void;
}

interface Candidate {
  frame: Frame;
  directory: BlockDirectory;
  needed: number[];
  payload: Buffer | undefined;
}

/** Passes through the blocks of a stream, decoding ahead those that the wanted files need, and no others. */
export class BlockReader {
  readonly #place: StreamPlace;
  readonly #settings: BlockSettings;
  readonly #kept: KeptStore;
  /** Blocks that keep contents but were passed over; where the input can seek, they are decoded on demand. */
  readonly #passed = new Map<number, Candidate>();

  constructor(place: StreamPlace, settings: BlockSettings) {
    this.#place = place;
    this.#settings = settings;
    this.#kept = new KeptStore(settings.tempDir);
  }

  async *blocks(frames: AsyncIterable<Frame>, wanted: (entry: Entry) => boolean): AsyncGenerator<OpenBlock> {
    try {
      const candidates = this.#candidates(frames, wanted);
      yield* mapAhead(candidates, this.#settings.decoding.ahead + 1, (candidate) => this.#open(candidate));
    } finally {
      this.#kept.close();
    }
  }

  async readKept(block: number, slot: number, offset: number, length: number): Promise<Buffer> {
    const passed = this.#passed.get(block);
    this.#passed.delete(block);
    if (passed) await this.#open({ ...passed, needed: passed.directory.kept, payload: await passed.frame.payload() });
    const bytes = this.#kept.read(block, slot, offset, length);
    if (!bytes) throw damaged(`it repeats a lost part of block ${block}`);
    return bytes;
  }

  async *#candidates(frames: AsyncIterable<Frame>, wanted: (entry: Entry) => boolean): AsyncGenerator<Candidate> {
    const keepAll = this.#place.input.size === undefined && !this.#settings.listing;
    let wantsUnfinished = false;
    for await (const frame of frames) {
      const directory = frame.header.kind === FRAME.block ? this.#directoryOf(frame) : undefined;
      if (!directory) continue;
      const needed = new Set<number>(directory.continued && wantsUnfinished ? contentsOfPart(directory.continued) : []);
      for (const { entry, data } of directory.entries) {
        wantsUnfinished = data !== undefined && wanted(entry);
        if (wantsUnfinished)
          for (const content of typeof data === 'object' ? contentsOfPart(data) : [data!]) needed.add(content);
      }
      if (needed.size > 0 || keepAll) for (const content of directory.kept) needed.add(content);
      const candidate = { frame, directory, needed: [...needed], payload: undefined };
      if (needed.size === 0 && directory.kept.length > 0) this.#passed.set(frame.header.number, candidate);
      yield needed.size > 0 ? { ...candidate, payload: await frame.payload() } : candidate;
    }
  }

  #directoryOf({ meta }: Frame): BlockDirectory | undefined {
    try {
      return meta && decodeDirectory(meta);
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.#settings.report(error);
      return undefined;
    }
  }

  async #open(candidate: Candidate): Promise<OpenBlock> {
    const { directory, needed, frame } = candidate;
    const { number, payload: extent } = frame.header;
    const { contents } = directory;
    const { deflated } = this.#place;
    const rebuilt =
      candidate.payload &&
      (await this.#settings.decoding.block({ payload: candidate.payload, extent, deflated, contents, needed }));
    if (rebuilt?.intact === false) this.#settings.report(damaged(`block ${number} does not match its checksum`));
    const starts = contentStarts(contents);
    const find = (content: number): Buffer | undefined =>
      rebuilt?.bad.has(content) ? undefined : rebuilt?.bytes.subarray(starts[content], starts[content + 1]);
    if (rebuilt) this.#kept.keep(number, directory.kept.map(find));
    const content = (wanted: number): Buffer => {
      const bytes = find(wanted);
      if (!bytes) throw damaged(`its content in block ${number} does not match its checksum`);
      return bytes;
    };
    return { number, directory, content };
  }
}
