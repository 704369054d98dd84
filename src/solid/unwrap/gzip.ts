import { ZLIB_BEST, ZLIB_DEFAULT, ZLIB_FASTEST } from '../../codecs/deflate-model/encoders.ts';
import { isGzip } from './estimate.ts';
import { holdsNoise } from './gain.ts';
import { gzipTrailer } from './records.ts';
import type { ShellWriter } from './shell-writer.ts';

const HAS_HEADER_CRC = 2;
const HAS_EXTRA = 4;
const HAS_NAME = 8;
const HAS_COMMENT = 16;
/** Deflate cannot do better. */
const BEST_RATIO = 1032;

/** Undefined unless `member` starts with a whole header. */
function headerSize(member: Buffer): number | undefined {
  if (!isGzip(member)) return undefined;
  const flags = member[3]!;
  let at = flags & HAS_EXTRA ? 12 + member.readUInt16LE(10) : 10;
  for (const field of [HAS_NAME, HAS_COMMENT]) {
    if (flags & field) at = member.indexOf(0, at) + 1 || member.length;
  }
  if (flags & HAS_HEADER_CRC) at += 2;
  return at < member.length ? at : undefined;
}

export function unwrapGzip(file: Buffer, shell: ShellWriter): void {
  // The size of the last member's content, unless something else ends the file.
  const lastSize = file.readUInt32LE(file.length - 4);
  if (lastSize > shell.room + file.length && lastSize < file.length * BEST_RATIO) return;
  let written = 0;
  for (let at = 0; ; ) {
    const header = headerSize(file.subarray(at));
    if (header === undefined) break;
    const start = at + header;
    if (at === 0 && holdsNoise(file.subarray(start), lastSize)) return;
    const stream = shell.parse(file.subarray(start), at === 0 ? Math.min(lastSize, file.length * 32) : undefined);
    if (!stream) break;
    const hint = file[at + 8] === 2 ? ZLIB_BEST : file[at + 8] === 4 ? ZLIB_FASTEST : ZLIB_DEFAULT;
    at = start + stream.size + 8;
    if (!gzipTrailer(stream.content).equals(file.subarray(at - 8, at)) || !shell.describe(stream, hint)) continue;
    shell.span(file.subarray(written, start));
    shell.content(stream);
    written = at;
  }
  shell.span(file.subarray(written));
}
