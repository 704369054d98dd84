import { ByteWriter } from '../../base/bytes.ts';
import { crc32, joinCrc32 } from '../../base/crc32.ts';
import { sum } from '../../base/sum.ts';
import { type Extent, encodeHeader, type FrameHeader, PREAMBLE, verbatim } from './frame.ts';

/** A frame's metadata or payload, in the form in which it goes into the archive. */
export interface Carried {
  extent: Extent;
  chunks: Buffer[];
}

export function asItIs(chunks: Buffer[]): Carried {
  const length = sum(chunks, (chunk) => chunk.length);
  // An empty buffer makes zlib's crc32 start afresh.
  const crc = chunks.reduce((sum, chunk) => (chunk.length > 0 ? crc32(chunk, sum) : sum), 0);
  return { extent: { length, crc, span: 0 }, chunks };
}

export function metaBytes(size: number, encoded: { codec: number; bytes: Buffer }): Buffer {
  return new ByteWriter().varint(encoded.codec).varint(size).bytes(encoded.bytes).finish();
}

/** The length and CRC-32 of a stream, which a ZIP that carries it must state. */
export class StreamTotals {
  crc = 0;
  size = 0;

  addBytes(bytes: Buffer): void {
    this.#add(crc32(bytes), bytes.length);
  }

  addFrame(header: FrameHeader): void {
    this.addBytes(encodeHeader(header));
    for (const { crc, length } of [header.meta, header.payload]) this.#add(crc, length);
  }

  #add(crc: number, length: number): void {
    this.crc = joinCrc32(this.crc, crc, length);
    this.size += length;
  }
}

/** Puts headers before frames. In deflate data the headers stay readable from outside. */
export class FrameWriter {
  readonly totals = new StreamTotals();
  readonly #tag: number;
  readonly #deflated: boolean;

  constructor(id: Buffer, deflated: boolean) {
    this.#tag = id.readUInt32LE(0);
    this.#deflated = deflated;
  }

  preamble(): Buffer {
    this.totals.addBytes(PREAMBLE);
    return this.#deflated ? verbatim(PREAMBLE) : PREAMBLE;
  }

  frame(kind: number, number: number, meta: Carried, payload: Carried = asItIs([])): Buffer[] {
    const header = { kind, tag: this.#tag, number, meta: meta.extent, payload: payload.extent };
    this.totals.addFrame(header);
    const bytes = encodeHeader(header);
    return [this.#deflated ? verbatim(bytes) : bytes, ...meta.chunks, ...payload.chunks];
  }
}
