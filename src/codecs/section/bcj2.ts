import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { joinBcj2, splitBcj2, TARGET_CONTEXTS } from '../seven-zip/bcj2.ts';
import { chooseContexts } from '../seven-zip/lzma2.ts';
import { encodeLzma2Section } from './lzma2.ts';
import { CODEC, type DecodeInner, type Encoded, smallest } from './numbers.ts';

export async function encodeBcj2(bytes: Buffer): Promise<Encoded> {
  const { code, calls, jumps, choices } = await splitBcj2(bytes);
  const out = new ByteWriter();
  const addPart = async (part: Buffer, contexts: string): Promise<void> => {
    const best = smallest({ codec: CODEC.stored, bytes: part }, await encodeLzma2Section(part, { contexts }));
    out.varint(part.length).u8(best.codec).counted(best.bytes);
  };
  await addPart(code, await chooseContexts(code));
  await addPart(calls, TARGET_CONTEXTS);
  await addPart(jumps, TARGET_CONTEXTS);
  return { codec: CODEC.bcj2, bytes: out.counted(choices).finish() };
}

export async function decodeBcj2(packed: Buffer, size: number, decodeInner: DecodeInner): Promise<Buffer> {
  const reader = new ByteReader(packed, 'a BCJ2 section');
  let room = size;
  const readPart = (): Promise<Buffer> => {
    const length = reader.varint();
    room -= length;
    if (room < 0) throw damaged('the parts of a section are longer than the whole');
    return decodeInner(reader.u8(), reader.counted(), length);
  };
  const parts = { code: await readPart(), calls: await readPart(), jumps: await readPart() };
  return joinBcj2({ ...parts, choices: reader.counted() }, size);
}
