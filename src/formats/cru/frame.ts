import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';

/** The 1994 UNCRUSH refuses this with a clear message. */
export const PREAMBLE = Buffer.from('CRUSH v2.0\n\x1a\0\0', 'latin1');
export const FRAME_MAGIC = Buffer.of(0xc2, 0x52, 0x55, 0xf2);
export const HEADER_BYTES = 41;

export const FRAME = { head: 1, block: 2, end: 3, index: 4, firstIgnorable: 128 } as const;

export interface Extent {
  length: number;
  crc: number;
  /** Its length as deflate data, where a ZIP carries the stream; otherwise 0. */
  span: number;
}

export interface FrameHeader {
  kind: number;
  /** The same in every frame of a stream, which tells them from those of a stream stored inside it. */
  tag: number;
  /** Rises from frame to frame. */
  number: number;
  meta: Extent;
  payload: Extent;
}

/** Whether this begins a stream of version 2 or later. */
export function isCru(head: Buffer): boolean {
  return /^CRUSH v[2-9]\.\d\n/.test(head.toString('latin1', 0, 11));
}

export function encodeHeader({ kind, tag, number, meta, payload }: FrameHeader): Buffer {
  const writer = new ByteWriter(HEADER_BYTES).bytes(FRAME_MAGIC).u8(kind).u32(tag).u32(number);
  for (const { length, crc, span } of [meta, payload]) writer.u32(length).u32(crc).u32(span);
  return writer.u32(crc32(writer.finish())).finish();
}

/** Undefined unless `bytes` begins with an undamaged header. */
export function decodeHeader(bytes: Buffer): FrameHeader | undefined {
  if (bytes.length < HEADER_BYTES || FRAME_MAGIC.compare(bytes, 0, 4) !== 0) return undefined;
  if (crc32(bytes.subarray(0, HEADER_BYTES - 4)) !== bytes.readUInt32LE(HEADER_BYTES - 4)) return undefined;
  const reader = new ByteReader(bytes.subarray(4), 'a frame header');
  const extent = (): Extent => ({ length: reader.u32(), crc: reader.u32(), span: reader.u32() });
  return { kind: reader.u8(), tag: reader.u32(), number: reader.u32(), meta: extent(), payload: extent() };
}

export const STORED_PREFIX_BYTES = 5;

/** As a stored deflate block, in which the bytes stay readable from outside. */
export function verbatim(bytes: Buffer): Buffer {
  return new ByteWriter().u8(0).u16(bytes.length).u16(~bytes.length).bytes(bytes).finish();
}

/** What comes before each header in deflate data. */
export const HEADER_PREFIX = verbatim(Buffer.alloc(HEADER_BYTES)).subarray(0, STORED_PREFIX_BYTES);
