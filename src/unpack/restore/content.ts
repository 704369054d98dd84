import { ftruncateSync, writeSync } from 'node:fs';
import { damaged } from '../../base/errors.ts';
import type { Member } from '../../base/member.ts';
import { breathe } from '../../base/run.ts';

const BLOCK = 4096;
const ZEROS = Buffer.alloc(BLOCK);

/** Hands over the member's content, but never more than was declared, and resolves to its size. */
export async function takeContent(
  member: Member,
  signal: AbortSignal,
  take: (chunk: Buffer, position: number) => unknown,
): Promise<number> {
  const { entry, unsized } = member;
  let size = 0;
  for await (const chunk of member.content()) {
    if (!unsized && size + chunk.length > entry.size) throw damaged('a member is longer than declared');
    await take(chunk, size);
    size += chunk.length;
    await breathe(signal);
  }
  if (!unsized && size < entry.size) throw damaged('a member is shorter than declared');
  return size;
}

/** Writes into an empty file, leaving a hole wherever a block of the disk would hold only zeros. */
export function writeSparsely(file: number, chunk: Buffer, position: number): void {
  let written = 0;
  const writeUpTo = (end: number): void => {
    while (written < end) written += writeSync(file, chunk, written, end - written, position + written);
  };
  let endsInHole = false;
  for (let at = 0; at < chunk.length; ) {
    const end = Math.min(at + BLOCK - ((position + at) % BLOCK), chunk.length);
    endsInHole = chunk[at] === 0 && ZEROS.compare(chunk, at, end, 0, end - at) === 0;
    if (endsInHole) {
      writeUpTo(at);
      written = end;
    }
    at = end;
  }
  writeUpTo(chunk.length);
  if (endsInHole) ftruncateSync(file, position + chunk.length);
}
