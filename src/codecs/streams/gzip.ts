import { ByteWriter } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';
import { damaged, truncated } from '../../base/errors.ts';
import { type Input, readExactly, readRange } from '../../base/input.ts';
import { KiB } from '../../base/limits.ts';
import type { Chunks } from '../../base/member.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { deflatePieces, FINAL_DEFLATE_BLOCK, inflateStream } from '../deflate/deflate.ts';
import type { PieceSettings } from './pieces.ts';

/** Deflate; no flags, no time, no hint; made on Unix. */
const HEADER = Buffer.from('1f8b0800000000000003', 'hex');
const MAGIC = HEADER.subarray(0, 3);
const FLAG = { headerCrc: 2, extra: 4, name: 8, comment: 16, reserved: 0xe0 };
const IN_HEADER = 'in a gzip header';

/** Passes chunks on, and then gives the eight bytes that must follow them in a member. */
function summed(chunks: Chunks): { chunks: AsyncGenerator<Buffer>; trailer(): Buffer } {
  let crc = 0;
  let size = 0;
  async function* pass(): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      if (chunk.length > 0) crc = crc32(chunk, crc);
      size = (size + chunk.length) % 2 ** 32;
      yield chunk;
    }
  }
  return { chunks: pass(), trailer: () => new ByteWriter().u32(crc).u32(size).finish() };
}

export async function* compress(content: Chunks, settings: PieceSettings): AsyncGenerator<Buffer> {
  const { chunks, trailer } = summed(content);
  yield HEADER;
  yield* deflatePieces(chunks, settings.effort, settings);
  yield Buffer.concat([FINAL_DEFLATE_BLOCK, trailer()]);
}

export async function* decompress(input: Input, { signal }: Pick<Run, 'signal'>): AsyncGenerator<Buffer> {
  let position = 0;
  do {
    position = await skipHeader(input, position);
    const inflation = inflateStream(readRange(input, position));
    const { chunks, trailer } = summed(inflation);
    for await (const chunk of chunks) {
      throwIfAborted(signal);
      yield chunk;
    }
    position += inflation.used;
    const stored = await readExactly(input, position, 8, "in a gzip stream's checksum");
    if (!stored.equals(trailer())) throw damaged('a gzip stream fails its checksum');
    position += stored.length;
  } while (!(await isPadding(input, position)));
}

async function skipHeader(input: Input, start: number): Promise<number> {
  const header = await input.read(start, HEADER.length);
  if (!header.subarray(0, MAGIC.length).equals(MAGIC.subarray(0, header.length))) {
    throw damaged(start === 0 ? 'it is no gzip stream' : 'something else follows a gzip stream');
  }
  if (header.length < HEADER.length) throw truncated(IN_HEADER);
  const flags = header[3]!;
  if (flags & FLAG.reserved) throw damaged('a gzip header has unknown flags');
  let position = start + HEADER.length;
  if (flags & FLAG.extra) position += 2 + (await readExactly(input, position, 2, IN_HEADER)).readUInt16LE(0);
  if (flags & FLAG.name) position = await skipText(input, position);
  if (flags & FLAG.comment) position = await skipText(input, position);
  return flags & FLAG.headerCrc ? position + 2 : position;
}

async function skipText(input: Input, start: number): Promise<number> {
  for (let position = start; ; position += KiB) {
    const text = await input.read(position, KiB);
    if (text.includes(0)) return position + text.indexOf(0) + 1;
    if (text.length < KiB) throw truncated(IN_HEADER);
  }
}

/** Whether the input ends here, but for the zeros with which bsdtar fills its last block. */
async function isPadding(input: Input, position: number): Promise<boolean> {
  if ((await input.read(position, 1))[0]) return false;
  for await (const chunk of readRange(input, position)) {
    if (chunk.some((byte) => byte !== 0)) throw damaged('something else follows a gzip stream');
  }
  return true;
}
