import { holdsNoise } from './gain.ts';
import type { ShellWriter } from './shell-writer.ts';
import { parseZlib, ZLIB_OVERHEAD, zlibHint } from './zlib-stream.ts';

const KEYWORD = Buffer.from('stream');

/** Tries whatever follows the keyword, so it needs neither the dictionaries nor a sound cross-reference table. */
export function unwrapPdf(file: Buffer, shell: ShellWriter): void {
  let written = 0;
  for (let at = file.indexOf(KEYWORD); at >= 0; at = file.indexOf(KEYWORD, at)) {
    at += KEYWORD.length;
    if (file[at] === 0x0d) at++;
    if (file[at] === 0x0a) at++;
    const input = file.subarray(at);
    const stream = parseZlib(input, shell);
    if (!stream) continue;
    const isNoise = holdsNoise(input.subarray(2, 2 + stream.size), stream.content.length);
    if (!isNoise && shell.describe(stream, zlibHint(input))) {
      shell.span(file.subarray(written, at + 2));
      shell.content(stream);
      written = at + stream.size + ZLIB_OVERHEAD;
    }
    at += stream.size + ZLIB_OVERHEAD;
  }
  shell.span(file.subarray(written));
}
