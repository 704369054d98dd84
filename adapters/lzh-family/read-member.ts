import { CrushError, damaged, truncated } from '../../src/base/errors.ts';
import { type Input, readExactly, readRange } from '../../src/base/input.ts';
import { breathe } from '../../src/base/run.ts';
import { decodeStream, type Method } from '../../src/codecs/lzh/decode.ts';

/** Where a member's data lies, and what it must unpack to. */
export interface PackedData {
  position: number;
  packedSize: number;
  size: number;
  crc: number;
}

export async function* readMember(
  input: Input,
  data: PackedData,
  method: Method | 'stored',
  checksum: (bytes: Uint8Array, before: number) => number,
  signal: AbortSignal,
): AsyncGenerator<Buffer> {
  if (method === 'stored' && data.packedSize < data.size) throw damaged('a stored member is shorter than its size');
  const chunks =
    method === 'stored'
      ? readRange(input, data.position, data.size)
      : decodeStream(method, readRange(input, data.position, data.packedSize), data.size);
  let crc = 0;
  for await (const chunk of chunks) {
    crc = checksum(chunk, crc);
    yield chunk;
    await breathe(signal);
  }
  if (crc !== data.crc) throw damaged("a member's checksum does not match");
}

/** Where the next header begins. A member that was left unread must be all there too. */
export async function endOfMember(input: Input, { position, packedSize }: PackedData): Promise<number> {
  const end = position + packedSize;
  if (input.size === undefined) await readExactly(input, end - 1, 1, 'in the middle of a member');
  else if (end > input.size) throw truncated('in the middle of a member');
  return end;
}

/** `what` completes "the member ...". */
export function unsupported(path: string, what: string, program: string): CrushError {
  return new CrushError('UNSUPPORTED', `"${path}" ${what}, which crush cannot read`, {
    hint: `extract it with the ${program} program`,
    path,
  });
}
