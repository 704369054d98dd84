import { ByteWriter } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';
import type { Input } from '../../base/input.ts';
import type { Chunks } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { asBuffer } from '../../base/task.ts';
import { lzma2Coder } from '../seven-zip/lzma2.ts';
import { mapPieces, type PieceSettings } from './pieces.ts';
import { TUNING } from './tuning.ts';
import xzBlockTask, { type XzBlock } from './xz-block.task.ts';

const MAGIC = Buffer.from('fd377a585a00', 'hex');
const FOOTER_MAGIC = Buffer.from('YZ');
/** Each block is checked by a CRC-32. */
const STREAM_FLAGS = Buffer.of(0, 1);
const CRC_BYTES = 4;
const HAS_BOTH_SIZES = 0xc0;
const FILTER = { x86: 0x04, lzma2: 0x21 };

function paddingFor(length: number): Buffer {
  return Buffer.alloc((4 - (length % 4)) % 4);
}

/** Padded to a multiple of four, and followed by its CRC. */
function sealed(record: Buffer): Buffer {
  const padded = Buffer.concat([record, paddingFor(record.length)]);
  return new ByteWriter().bytes(padded).u32(crc32(padded)).finish();
}

/** With both sizes, which lets xz decode the blocks on several threads. */
function blockHeader({ stream, size, dictionaryBits, isFiltered }: XzBlock): Buffer {
  const fields = new ByteWriter().u8(HAS_BOTH_SIZES + Number(isFiltered));
  fields.varint(stream.length).varint(size);
  if (isFiltered) fields.u8(FILTER.x86).u8(0);
  fields.u8(FILTER.lzma2).counted(lzma2Coder(dictionaryBits).properties);
  return sealed(Buffer.concat([Buffer.of(Math.ceil((1 + fields.length) / 4)), fields.finish()]));
}

/** One stream, with a block for each piece. */
export async function* compress(content: Chunks, settings: PieceSettings): AsyncGenerator<Buffer> {
  yield new ByteWriter().bytes(MAGIC).bytes(STREAM_FLAGS).u32(crc32(STREAM_FLAGS)).finish();
  const records = new ByteWriter();
  let blocks = 0;
  for await (const piece of mapPieces(content, TUNING.lzma2[settings.effort].piece, xzBlockTask, settings)) {
    const header = blockHeader(piece);
    yield header;
    yield asBuffer(piece.stream);
    yield new ByteWriter().bytes(paddingFor(piece.stream.length)).u32(piece.crc).finish();
    records.varint(header.length + piece.stream.length + CRC_BYTES).varint(piece.size);
    blocks++;
  }
  const index = sealed(new ByteWriter().u8(0).varint(blocks).bytes(records.finish()).finish());
  const footer = new ByteWriter()
    .u32(index.length / 4 - 1)
    .bytes(STREAM_FLAGS)
    .finish();
  yield new ByteWriter().bytes(index).u32(crc32(footer)).bytes(footer).bytes(FOOTER_MAGIC).finish();
}

export async function* decompress(input: Input, { signal }: Pick<Run, 'signal'>): AsyncGenerator<Buffer> {
  const { extractStream } = await import('../seven-zip/stream.ts');
  yield* extractStream('xz', { size: undefined, read: (...range) => input.read(...range) }, 'an xz stream', signal);
}
