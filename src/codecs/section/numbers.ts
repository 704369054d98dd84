/** Frozen; docs/format/codecs.md specifies each. The last three hold further sections, of lower numbers only. */
export const CODEC = {
  stored: 0,
  brotli: 1,
  zstd: 2,
  lzma2: 3,
  ppmd: 4,
  mixing: 5,
  split: 6,
  repeats: 7,
  bcj2: 8,
} as const;

export interface Encoded {
  codec: number;
  bytes: Buffer;
}

/** Decodes a section that lies inside another. */
export type DecodeInner = (codec: number, packed: Buffer, size: number) => Promise<Buffer>;

/** The first of the smallest. */
export function smallest(...candidates: [Encoded, ...Encoded[]]): Encoded {
  return candidates.reduce((best, next) => (next.bytes.length < best.bytes.length ? next : best));
}
