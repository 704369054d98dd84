import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { decodeRaw, encodeRaw } from '../seven-zip/raw.ts';
import { CODEC, type Encoded } from './numbers.ts';

/** Higher orders gain only on long repeats, which are gone by now, and fill the memory sooner. */
const ORDER = 16;
const LEAST_MEMORY_BITS = 16;
const MOST_MEMORY_BITS = 28;
/** More than the model grows by for each byte, so that it starts afresh only at the limit. */
const MEMORY_PER_BYTE = 64;

export async function encodePpmd(bytes: Buffer): Promise<Encoded> {
  const wanted = Math.ceil(Math.log2(bytes.length * MEMORY_PER_BYTE));
  const memoryBits = Math.min(Math.max(wanted, LEAST_MEMORY_BITS), MOST_MEMORY_BITS);
  const stream = await encodeRaw(bytes, `PPMd:o${ORDER}:mem${memoryBits}`);
  return { codec: CODEC.ppmd, bytes: Buffer.concat([Buffer.of(ORDER, memoryBits), stream]) };
}

export async function decodePpmd(packed: Buffer, size: number): Promise<Buffer> {
  const reader = new ByteReader(packed, 'a PPMd section');
  const order = reader.u8();
  const memoryBits = reader.u8();
  if (order < 2 || order > 64 || memoryBits < LEAST_MEMORY_BITS || memoryBits > MOST_MEMORY_BITS) {
    throw damaged('a PPMd model is impossible');
  }
  const properties = new ByteWriter().u8(order).u32(2 ** memoryBits);
  return decodeRaw(reader.bytes(reader.remaining), [{ id: '030401', properties: properties.finish() }], size);
}
