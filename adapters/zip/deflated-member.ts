import type { Chunks, Member } from '../../src/base/member.ts';

/** A member that its maker has deflated; the built-in writer copies the stream and never calls `content`. */
export interface DeflatedMember extends Member {
  deflated: {
    /** A whole raw deflate stream. */
    chunks: Chunks;
    /** Of the content before deflating; valid after the last chunk. */
    totals(): { crc: number; size: number };
    /** The content is no longer than this, which decides on ZIP64. */
    sizeBound: number;
  };
}

/** What the built-in reader yields. */
export interface ZipMember extends Member {
  /** The CRC-32 that the ZIP records; undefined if it went with the end of a cut-off archive. */
  zipCrc: number | undefined;
}
