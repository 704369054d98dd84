import { crc32 } from '../../base/crc32.ts';
import type { Entry } from '../../base/entry.ts';
import { damaged } from '../../base/errors.ts';
import { MiB } from '../../base/limits.ts';
import type { Member } from '../../base/member.ts';
import type { Part, Span } from '../../formats/cru/block.ts';
import type { BlockReader, OpenBlock } from './blocks.ts';

/** Turns blocks back into members. A large file takes its later parts from the blocks that follow. */
export async function* membersOf(blocks: AsyncGenerator<OpenBlock>, reader: BlockReader): AsyncGenerator<Member> {
  /** Taken by a large file, whose last part it holds; its own entries are still to come. */
  let taken: OpenBlock | undefined;
  let failure: { error: unknown } | undefined;
  const next = async (): Promise<OpenBlock | undefined> => (await blocks.next()).value;

  async function* largeFile(
    entry: Entry,
    first: Part,
    from: number,
    holder: { block: OpenBlock | undefined },
  ): AsyncGenerator<Buffer> {
    let offset = 0;
    let crc = 0;
    for (let part = first, block = holder.block!; ; ) {
      for (const span of part.spans) {
        for await (const chunk of readSpan(span, block, reader)) {
          offset += chunk.length;
          if (offset > entry.size) throw damaged('it is longer than declared');
          crc = crc32(chunk, crc);
          yield chunk;
        }
      }
      if (part.crc !== undefined) {
        if (offset !== entry.size || crc !== part.crc) throw damaged('it does not match its checksum');
        return;
      }
      holder.block = undefined;
      taken = await next().catch((error: unknown) => {
        failure = { error };
        throw error;
      });
      const continued = taken?.directory.continued;
      if (continued?.from !== from || continued.offset !== offset) throw damaged('a block with a part of it is lost');
      [part, block] = [continued, taken!];
    }
  }

  try {
    // The holder lets a block's memory go while a file that began in it runs on through others.
    for (const holder = { block: await next() }; holder.block; ) {
      const { number, directory } = holder.block;
      taken = undefined;
      for (const { entry, data } of directory.entries) {
        if (typeof data === 'object') yield { entry, content: () => largeFile(entry, data, number, holder) };
        else yield { entry, content: () => (data === undefined ? [] : [holder.block!.content(data)]) };
        if (!holder.block) break;
      }
      if (failure) throw failure.error;
      holder.block = undefined;
      holder.block = taken ?? (await next());
    }
  } finally {
    await blocks.return(undefined);
  }
}

const PIECE = 4 * MiB;
let zeros: Buffer | undefined;

async function* readSpan(span: Span, block: OpenBlock, reader: BlockReader): AsyncGenerator<Buffer> {
  const content = span.kind === 'content' ? block.content(span.content) : undefined;
  const total = span.kind === 'content' ? content!.length : span.length;
  for (let at = 0; at < total; at += PIECE) {
    const length = Math.min(PIECE, total - at);
    if (span.kind === 'kept') {
      yield await reader.readKept(span.block, span.slot, span.offset + at, length);
    } else if (content) {
      yield content.subarray(at, at + length);
    } else {
      zeros ??= Buffer.alloc(PIECE);
      yield zeros.subarray(0, length);
    }
  }
}
