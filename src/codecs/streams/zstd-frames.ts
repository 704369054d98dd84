import { damaged } from '../../base/errors.ts';
import { type Input, pipeInput, readRange } from '../../base/input.ts';
import { MiB } from '../../base/limits.ts';

export const DESCRIPTOR_AT = 4;
export const HAS_CHECKSUM = 0x04;

const MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const SINGLE_SEGMENT = 0x20;
const RUN_BLOCK = 1;

function headerLength(descriptor: number): number {
  const isSingle = (descriptor & SINGLE_SEGMENT) !== 0;
  const sizeBytes = [Number(isSingle), 2, 4, 8][descriptor >> 6]!;
  return DESCRIPTOR_AT + 1 + Number(!isSingle) + [0, 1, 2, 4][descriptor & 3]! + sizeBytes;
}

/** The input without the zeros with which bsdtar fills its last block. Only a walk of the frames finds their start. */
export async function* withoutPadding(source: Input): AsyncGenerator<Buffer> {
  const input = pipeInput(readRange(source));
  let position = 0;
  const peek = async (count: number): Promise<Buffer> => Buffer.concat([await input.read(position, count)], count);

  /** Returns false if the input ends first. */
  async function* pass(count: number): AsyncGenerator<Buffer, boolean> {
    for (const end = position + count; position < end; ) {
      const chunk = await input.read(position, Math.min(end - position, MiB));
      if (chunk.length === 0) return false;
      position += chunk.length;
      yield chunk;
    }
    return true;
  }

  async function* passFrame(descriptor: number): AsyncGenerator<Buffer> {
    yield* pass(headerLength(descriptor));
    for (let isLast = false; !isLast; ) {
      const block = (await peek(3)).readUIntLE(0, 3);
      const isWhole = yield* pass(3 + (((block >> 1) & 3) === RUN_BLOCK ? 1 : block >> 3));
      isLast = !isWhole || (block & 1) === 1;
    }
    if (descriptor & HAS_CHECKSUM) yield* pass(4);
  }

  for (let head = await peek(8); ; head = await peek(8)) {
    const magic = head.readUInt32LE(0);
    if (magic === MAGIC) yield* passFrame(head[DESCRIPTOR_AT]!);
    else if ((magic & ~15) === SKIPPABLE_MAGIC) yield* pass(8 + head.readUInt32LE(4));
    else break;
  }
  // 7-Zip is left to say what is wrong with anything but zeros.
  if ((await peek(1))[0] !== 0) return void (yield* readRange(input, position));
  for await (const chunk of readRange(input, position)) {
    if (chunk.some((byte) => byte !== 0)) throw damaged('something else follows a zstd stream');
  }
}
