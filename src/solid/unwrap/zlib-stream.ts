import { ZLIB_BEST, ZLIB_DEFAULT, ZLIB_FASTEST } from '../../codecs/deflate-model/encoders.ts';
import type { ParsedStream } from '../../codecs/deflate-model/parse.ts';
import type { Settings } from '../../codecs/deflate-model/settings.ts';
import { zlibTrailer } from './records.ts';
import type { ShellWriter } from './shell-writer.ts';

/** The header's two bytes and the checksum's four. */
export const ZLIB_OVERHEAD = 6;

/** The deflate stream inside the zlib stream at the start of `input`, if its header and checksum are right. */
export function parseZlib(input: Buffer, shell: ShellWriter, expectedBytes?: number): ParsedStream | undefined {
  if (input.length < ZLIB_OVERHEAD) return undefined;
  const header = input.readUInt16BE(0);
  // Method 8, a window of at most 32 KiB, and no preset dictionary.
  if ((header & 0x8f20) !== 0x0800 || header % 31 !== 0) return undefined;
  const stream = shell.parse(input.subarray(2), expectedBytes);
  if (!stream) return undefined;
  return zlibTrailer(stream.content).equals(input.subarray(2 + stream.size, stream.size + ZLIB_OVERHEAD))
    ? stream
    : undefined;
}

/** What the header says of the level. */
export function zlibHint(input: Buffer): Settings {
  return [ZLIB_FASTEST, ZLIB_DEFAULT, ZLIB_DEFAULT, ZLIB_BEST][input[1]! >> 6]!;
}
