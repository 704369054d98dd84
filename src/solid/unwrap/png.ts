import { crc32 } from '../../base/crc32.ts';
import { KiB } from '../../base/limits.ts';
import { ZLIB_FASTEST } from '../../codecs/deflate-model/encoders.ts';
import { isPhotograph, pngPixelBytes } from './estimate.ts';
import { pictureGain } from './gain.ts';
import { IDAT } from './numbers.ts';
import type { ShellWriter } from './shell-writer.ts';
import { parseZlib, ZLIB_OVERHEAD, zlibHint } from './zlib-stream.ts';

/** A larger picture that was deflated with care gains nothing from being deflated again beside others. */
const SMALL_PICTURE = 4 * KiB;

/** The type and data of each chunk, as far as the chunks are sound, and where they end. */
function readChunks(file: Buffer): { bodies: Buffer[]; end: number } {
  const bodies: Buffer[] = [];
  let end = 8;
  while (end + 12 <= file.length) {
    const crcAt = end + 8 + file.readUInt32BE(end);
    const body = file.subarray(end + 4, crcAt);
    if (crcAt + 4 > file.length || crc32(body) !== file.readUInt32BE(crcAt)) break;
    bodies.push(body);
    end = crcAt + 4;
  }
  return { bodies, end };
}

function isImageData(body: Buffer | undefined): boolean {
  return body?.readUInt32LE(0) === IDAT;
}

function writeChunks(shell: ShellWriter, bodies: Buffer[]): void {
  shell.varint(bodies.length);
  for (const body of bodies) shell.span(body, KiB);
}

/** As runs of equal sizes. */
function writeSizes(shell: ShellWriter, parts: Buffer[]): void {
  for (let at = 0; at < parts.length; ) {
    const size = parts[at]!.length;
    const first = at;
    while (parts[at]?.length === size) at++;
    shell.varint(at - first).varint(size);
  }
  shell.varint(0);
}

export function unwrapPng(file: Buffer, shell: ShellWriter): void {
  const pixelBytes = pngPixelBytes(file);
  if (pixelBytes > shell.room + file.length || isPhotograph(file)) return;
  const { bodies, end } = readChunks(file);
  const first = bodies.findIndex(isImageData);
  let after = first;
  while (isImageData(bodies[after])) after++;
  const parts = bodies.slice(first, after).map((body) => body.subarray(4));
  const data = Buffer.concat(parts);
  if (!shell.strongCodec && data.length > SMALL_PICTURE && zlibHint(data) !== ZLIB_FASTEST) return;
  const stream = parseZlib(data, shell, pixelBytes);
  if (!stream || stream.size + ZLIB_OVERHEAD !== data.length) return;
  if (!shell.describe(stream, zlibHint(data), pictureGain)) return;
  writeChunks(shell, bodies.slice(0, first));
  shell.span(data.subarray(0, 2));
  shell.content(stream);
  writeSizes(shell, parts.slice(0, -1));
  writeChunks(shell, bodies.slice(after));
  shell.span(file.subarray(end));
}
