import { ByteReader } from '../../base/bytes.ts';
import { newerFormat } from '../../base/errors.ts';
import { checkRecipe } from '../../codecs/deflate-model/bit-coder.ts';
import { BitWriter } from '../../codecs/deflate-model/bit-writer.ts';
import { streamRebuilder } from '../../codecs/deflate-model/rebuild.ts';
import {
  DESCRIPTOR_SIGNATURE,
  GZIP,
  HAS_CENTRAL,
  HAS_DESCRIPTOR,
  HAS_STREAM,
  IDAT,
  MAX_FILE_BYTES,
  PDF,
  PNG,
  PNG_LINE_ENDS,
  PNG_SIGNATURE,
  ZIP,
} from './numbers.ts';
import {
  centralHeader,
  endRecord,
  gzipTrailer,
  joined,
  localHeader,
  NO_HEADER,
  pngChunk,
  USUAL_SHELL,
  zipSums,
  zlibTrailer,
} from './records.ts';

/** Reads the shell, and takes the other pieces in turn as it calls for them. */
interface Shell extends ByteReader {
  /** Bytes that lie in the shell, or are a piece of their own. */
  span(): Buffer;
  /** Writes a span, and returns it. */
  copy(): Buffer;
  /** Writes the next deflate stream, and returns its content. */
  stream(): Buffer;
}

/** Corrects predicted bytes in place. */
function patch(shell: Shell, predicted: Buffer): Buffer {
  const changes = shell.counted();
  checkRecipe(changes.length <= predicted.length);
  for (let at = 0; at < changes.length; at++) predicted[at]! ^= changes[at]!;
  return predicted;
}

function rewrapStreams(shell: Shell, out: BitWriter, trailer: (content: Buffer) => Buffer): void {
  for (shell.copy(); shell.remaining > 0; shell.copy()) out.put(trailer(shell.stream()));
}

function rewrapPng(shell: Shell, out: BitWriter): void {
  const putChunks = (): void => {
    for (let count = shell.varint(); count > 0; count--) out.put(pngChunk(shell.span()));
  };
  const putData = (data: Buffer): void => out.put(pngChunk(joined(IDAT, data)));
  out.put(joined(PNG_SIGNATURE, PNG_LINE_ENDS));
  putChunks();
  const start = out.at;
  shell.copy();
  out.put(zlibTrailer(shell.stream()));
  const data = joined(out.bytes.subarray(start, out.at));
  out.at = start;
  let at = 0;
  for (let count = shell.varint(); count > 0; count = shell.varint()) {
    for (const size = shell.varint(); count > 0; count--, at += size) putData(data.subarray(at, at + size));
  }
  putData(data.subarray(at));
  putChunks();
  shell.copy();
}

function rewrapZip(shell: Shell, out: BitWriter): void {
  const directory: Buffer[] = [];
  let local = NO_HEADER;
  let central = NO_HEADER;
  for (let flags = shell.u8(); flags; flags = shell.u8()) {
    shell.copy();
    const offset = out.at;
    const name = shell.counted();
    const extraSize = shell.varint();
    checkRecipe(extraSize <= 0xffff);
    // The header comes last, as it holds the size of the data.
    out.at += 30;
    out.put(joined(name, patch(shell, Buffer.alloc(extraSize))));
    const start = out.at;
    const sums = zipSums(flags & HAS_STREAM ? shell.stream() : shell.copy(), out.at - start);
    local = patch(shell, localHeader(local, flags & HAS_DESCRIPTOR ? joined(0, 0, 0) : sums, name, extraSize));
    out.bytes.set(local, offset);
    if (flags & HAS_DESCRIPTOR) out.put(joined(DESCRIPTOR_SIGNATURE, patch(shell, sums)));
    if (flags & HAS_CENTRAL) {
      const rest = shell.counted();
      central = patch(
        shell,
        centralHeader(central, local, flags & HAS_DESCRIPTOR ? sums : local.subarray(14, 26), rest, offset),
      );
      directory.push(joined(central, name, rest));
    }
  }
  shell.copy();
  const start = out.at;
  for (const record of directory) out.put(record);
  out.put(patch(shell, endRecord(directory.length, start, out.at)));
  shell.copy();
}

/** The file of `size` bytes that `unwrap` took apart into these pieces. */
export function rewrap(transform: number, pieces: Buffer[], size: number): Buffer {
  if (!(transform >= GZIP && transform <= PDF)) throw newerFormat(`unwrapping number ${transform}`);
  checkRecipe(size <= MAX_FILE_BYTES);
  const out = new BitWriter(size);
  const waiting = pieces.toReversed();
  const take = (): Buffer => {
    checkRecipe(waiting.length > 0);
    return waiting.pop()!;
  };
  const shell: Shell = Object.assign(new ByteReader(pieces.length > 1 ? take() : USUAL_SHELL, 'an unwrapped file'), {
    span(): Buffer {
      const count = shell.varint();
      return count ? shell.bytes(count - 1) : take();
    },
    copy(): Buffer {
      const bytes = shell.span();
      out.put(bytes);
      return bytes;
    },
    stream(): Buffer {
      const content = take();
      rebuild(content);
      return content;
    },
  });
  const rebuild = streamRebuilder(shell.span(), out);
  if (transform === ZIP) rewrapZip(shell, out);
  else if (transform === PNG) rewrapPng(shell, out);
  else rewrapStreams(shell, out, transform === GZIP ? gzipTrailer : zlibTrailer);
  checkRecipe(shell.remaining + waiting.length === 0 && out.at === size);
  return out.bytes;
}
