import { damaged } from '../../base/errors.ts';

/** `decodeSection`, without loading any codec for a stream that uses none. */
export async function decodeLazily(codec: number, packed: Buffer, size: number): Promise<Buffer> {
  if (codec !== 0) return (await import('../../codecs/section/decode.ts')).decodeSection(codec, packed, size);
  if (packed.length !== size) throw damaged('stored bytes are not as long as declared');
  return packed;
}
