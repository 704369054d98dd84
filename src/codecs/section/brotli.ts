import { brotliCompressSync, brotliDecompressSync, constants } from 'node:zlib';
import { damaged } from '../../base/errors.ts';
import { CODEC, type Encoded } from './numbers.ts';

export function encodeBrotli(bytes: Buffer, quality: number): Encoded {
  const params = {
    [constants.BROTLI_PARAM_QUALITY]: quality,
    [constants.BROTLI_PARAM_LGWIN]: Math.min(Math.max(Math.ceil(Math.log2(bytes.length + 16)), 16), 24),
    [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length,
  };
  return { codec: CODEC.brotli, bytes: brotliCompressSync(bytes, { params }) };
}

export function decodeBrotli(packed: Buffer, size: number): Buffer {
  try {
    return brotliDecompressSync(packed, { maxOutputLength: Math.max(size, 1) });
  } catch {
    throw damaged('brotli data does not decode');
  }
}
