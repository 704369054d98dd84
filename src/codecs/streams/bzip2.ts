import { type Input, pipeInput, readRange } from '../../base/input.ts';
import { MiB } from '../../base/limits.ts';
import type { Chunks } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { addBlockCrc, CRC_BITS, END_MARK, findMarks, MARK_BITS } from './bzip2-marks.ts';
import bzip2PieceTask from './bzip2-piece.task.ts';
import { mapPieces, type PieceSettings } from './pieces.ts';

const HEADER = Buffer.from('BZh9');
/** Each piece ends with a short block, so it should hold several whole ones. */
const PIECE_BYTES = 8 * 890_000;
/** The end mark and its CRC touch at most this many bytes. */
const END_BYTES = 11;

/** Joins strings of bits that end anywhere in a byte. */
class BitJoiner {
  #held = 0;
  #count = 0;

  /** Takes the first `bits` bits, and returns the bytes that they complete. */
  add(bytes: Uint8Array, bits: number): Buffer {
    const count = this.#count;
    const joined = Buffer.allocUnsafe(((count + bits) >>> 3) + 1);
    let held = this.#held;
    for (let at = 0; at < joined.length; at++) {
      const byte = bytes[at] ?? 0;
      joined[at] = held | (byte >> count);
      held = byte << (8 - count);
    }
    this.#count = (count + bits) % 8;
    this.#held = joined.at(-1)! & (0xff00 >> this.#count);
    return joined.subarray(0, -1);
  }

  finish(): Buffer {
    return this.#count > 0 ? Buffer.of(this.#held) : Buffer.alloc(0);
  }
}

/** One stream, not one for each piece: some readers stop after the first, and a cut between two would go unseen. */
export async function* compress(content: Chunks, settings: PieceSettings): AsyncGenerator<Buffer> {
  const joiner = new BitJoiner();
  let crc = 0;
  yield HEADER;
  for await (const { bytes, bits, crcs } of mapPieces(content, PIECE_BYTES, bzip2PieceTask, settings)) {
    crc = crcs.reduce(addBlockCrc, crc);
    yield joiner.add(bytes, bits);
  }
  const end = Buffer.alloc((MARK_BITS + CRC_BITS) / 8);
  end.writeUInt32BE(crc, end.writeUIntBE(END_MARK, 0, MARK_BITS / 8));
  yield Buffer.concat([joiner.add(end, 8 * end.length), joiner.finish()]);
}

function* zeros(count: number): Generator<Buffer> {
  for (let left = count; left > 0; left -= MiB) yield Buffer.alloc(Math.min(left, MiB));
}

/** Without the zeros with which bsdtar fills its last block, but with those that end the stream's own CRC. */
async function* withoutPadding(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let last = Buffer.alloc(0);
  let heldZeros = 0;
  for await (const chunk of chunks) {
    const length = chunk.findLastIndex((byte) => byte !== 0) + 1;
    if (length > 0) {
      const kept = chunk.subarray(0, length);
      yield* zeros(heldZeros);
      yield kept;
      last = Buffer.concat([last, ...zeros(Math.min(heldZeros, END_BYTES)), kept.subarray(-END_BYTES)]);
      last = last.subarray(-END_BYTES);
      heldZeros = 0;
    }
    heldZeros += chunk.length - length;
  }
  const mark = findMarks(Buffer.concat([last, ...zeros(END_BYTES)]), END_MARK).at(-1);
  const needed = mark === undefined ? heldZeros : Math.ceil((mark + MARK_BITS + CRC_BITS) / 8) - last.length;
  yield* zeros(Math.min(heldZeros, needed));
}

export async function* decompress(input: Input, { signal }: Pick<Run, 'signal'>): AsyncGenerator<Buffer> {
  const { extractStream } = await import('../seven-zip/stream.ts');
  yield* extractStream('bzip2', pipeInput(withoutPadding(readRange(input))), 'a bzip2 stream', signal);
}
