import { hash } from 'node:crypto';
import { crc32 } from '../../base/crc32.ts';
import { LIMITS } from '../../base/limits.ts';
import type { Stages } from '../../base/pack-result.ts';
import { sum } from '../../base/sum.ts';
import type { Unwrapped } from '../unwrap/unwrap.ts';

export type Role = Unwrapped['pieces'][number]['role'];

export interface Content {
  bytes: Buffer;
  crc: number;
  role: Role;
  /** The file that it was first met in. */
  path: string;
  /** If it was opened, in which case the block holds these and not its bytes. */
  wrapped?: { transform: number; pieces: Content[] } | undefined;
  /** Its number in the block, once the order is known. */
  number: number;
}

export type Unwrap = (file: Buffer, maxBytes: number) => Unwrapped | undefined;

export type StoreCounts = Pick<Stages, 'duplicateBytes' | 'unwrappedFiles' | 'wrappedBytes' | 'unwrappedBytes'>;

/** The distinct contents of one block. */
export class ContentStore {
  /** The pieces of a wrapped content come before it. */
  readonly contents: Content[] = [];
  readonly counts: StoreCounts = { duplicateBytes: 0, unwrappedFiles: 0, wrappedBytes: 0, unwrappedBytes: 0 };
  readonly #known = new Map<number | string, Content>();
  readonly #unwrap: Unwrap | undefined;
  #room: number;

  /** `room` is how many bytes unwrapping may add. */
  constructor(unwrap: Unwrap | undefined, room: number) {
    this.#unwrap = unwrap;
    this.#room = room;
  }

  /** `depth` is how many times over it may be unwrapped. */
  add(bytes: Buffer, path: string, depth: number = LIMITS.unwrapDepth, role: Role = 'content'): Content {
    const crc = crc32(bytes);
    // The CRC is needed anyway, and comparing the bytes settles it. SHA-256 tells apart the few that collide.
    let key: number | string = (bytes.length % 2 ** 20) * 2 ** 32 + crc;
    if (this.#known.get(key)?.bytes.equals(bytes) === false) key = hash('sha256', bytes);
    const equal = this.#known.get(key);
    if (equal) {
      this.counts.duplicateBytes += bytes.length;
      return equal;
    }
    const content: Content = { bytes, crc, role, path, number: -1 };
    if (depth > 0 && role === 'content') content.wrapped = this.#open(bytes, path, depth);
    this.#known.set(key, content);
    this.contents.push(content);
    return content;
  }

  #open(bytes: Buffer, path: string, depth: number): Content['wrapped'] {
    if (this.contents.length > LIMITS.blockEntries / 2) return undefined;
    const opened = this.#unwrap?.(bytes, this.#room);
    if (!opened || opened.pieces.length > LIMITS.blockEntries / 8) return undefined;
    const size = sum(opened.pieces, (piece) => piece.bytes.length);
    this.#room -= size + PIECE_COST * opened.pieces.length;
    this.counts.unwrappedFiles++;
    this.counts.wrappedBytes += bytes.length;
    this.counts.unwrappedBytes += size;
    return {
      transform: opened.transform,
      pieces: opened.pieces.map((piece) => this.add(piece.bytes, path, depth - 1, piece.role)),
    };
  }
}

/** Charged for each piece, which bounds their number as well as their size. */
const PIECE_COST = 256;
