import type { Entry } from '../../base/entry.ts';

/** A stretch of a block's payload. Decoded and joined, the sections are the block's body. */
export interface Section {
  /** 0: none. 1: far repeats were taken out. */
  transform: number;
  codec: number;
  /** Before the transform, after it, and after the codec. */
  size: number;
  transformedSize: number;
  packedSize: number;
}

/** A file whose deflate streams were opened; it is rebuilt from earlier contents. */
export interface WrappedContent {
  transform: number;
  size: number;
  pieces: number[];
}

/** The distinct contents of a block. They are numbered from 0: first the plain ones, then the wrapped. */
export interface Contents {
  sections: Section[];
  /** The plain contents, which lie one after another in the body. */
  sizes: number[];
  wrapped: WrappedContent[];
  /** The CRC-32 of each content that a file or a span uses. */
  crcs: Map<number, number>;
}

/** A stretch of a large file. */
export type Span =
  | { kind: 'content'; content: number }
  | { kind: 'zeros'; length: number }
  /** From the content that block `block`, this one or an earlier one, keeps in `slot`. */
  | { kind: 'kept'; block: number; slot: number; offset: number; length: number };

/** What one block holds of a large file. */
export interface Part {
  spans: Span[];
  /** That of the whole file, in the part that ends it. */
  crc: number | undefined;
}

export interface BlockEntry {
  entry: Entry;
  /** A content's number, or the first part of a large file; undefined where there are no bytes. */
  data?: number | Part | undefined;
}

export interface BlockDirectory {
  contents: Contents;
  /** The contents that spans refer to by slot. */
  kept: number[];
  /** Goes on, from `offset`, with the file that is the last entry of block `from`. */
  continued?: (Part & { from: number; offset: number }) | undefined;
  entries: BlockEntry[];
}

export function contentSize(
  { sizes, wrapped }: Pick<Contents, 'sizes' | 'wrapped'>,
  content: number,
): number | undefined {
  return sizes[content] ?? wrapped[content - sizes.length]?.size;
}

export function spanLength(span: Span, contents: Contents): number {
  return span.kind === 'content' ? (contentSize(contents, span.content) as number) : span.length;
}

export function partsOf({ continued, entries }: Pick<BlockDirectory, 'continued' | 'entries'>): Part[] {
  const begun = entries.flatMap(({ data }) => (typeof data === 'object' ? [data] : []));
  return continued ? [continued, ...begun] : begun;
}

export function contentsOfPart({ spans }: Part): number[] {
  return spans.flatMap((span) => (span.kind === 'content' ? [span.content] : []));
}

/** The contents that carry a checksum, in rising order. */
export function checkedContents(directory: Omit<BlockDirectory, 'contents'>): number[] {
  const used = new Set([...directory.kept, ...partsOf(directory).flatMap(contentsOfPart)]);
  for (const { data } of directory.entries) if (typeof data === 'number') used.add(data);
  return [...used].sort((a, b) => a - b);
}

export const DIRECTORY_FIELDS = {
  names: 1,
  targets: 2,
  profiles: 3,
  entryProfiles: 4,
  seconds: 5,
  nanoseconds: 6,
  entryContents: 7,
  parts: 8,
  continued: 9,
  kept: 10,
  sections: 11,
  wrapped: 12,
  pieces: 13,
  sizes: 14,
  crcs: 15,
} as const;

export const SPAN_KINDS = ['content', 'zeros', 'kept'] as const;
