import { ByteReader } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';
import { newerFormat } from '../../base/errors.ts';
import { checkRecipe } from '../../codecs/deflate-model/bit-coder.ts';
import { BitWriter } from '../../codecs/deflate-model/bit-writer.ts';
import { streamRebuilder } from '../../codecs/deflate-model/rebuild.ts';
import {
  DESCRIPTOR_SIGNATURE,
  endRecord,
  GZIP,
  gzipTrailer,
  HAS_CENTRAL,
  HAS_DESCRIPTOR,
  HAS_STREAM,
  MAX_FILE_BYTES,
  PDF,
  PNG,
  PNG_SIGNATURE,
  pngChunk,
  USUAL_SHELL,
  words,
  ZIP,
  ZipRecords,
  zlibTrailer,
} from './layout.ts';

/** Reads a shell, and takes the other pieces in turn as it calls for them. */
class ShellReader extends ByteReader {
  readonly #pieces: Buffer[];
  readonly #rebuild: (content: Buffer) => void;
  #taken = 1;

  constructor(pieces: Buffer[], out: BitWriter) {
    super(pieces[0]!, 'the shell of an unwrapped file');
    this.#pieces = pieces;
    this.#rebuild = streamRebuilder(this.span(), out);
  }

  get finished(): boolean {
    return this.remaining === 0 && this.#taken === this.#pieces.length;
  }

  #piece(): Buffer {
    checkRecipe(this.#taken < this.#pieces.length);
    return this.#pieces[this.#taken++]!;
  }

  /** Bytes that lie in the shell, or are a piece of their own. */
  span(): Buffer {
    const size = this.varint();
    return size ? this.bytes(size - 1) : this.#piece();
  }

  /** Writes the next deflate stream, and returns its content. */
  stream(): Buffer {
    const content = this.#piece();
    this.#rebuild(content);
    return content;
  }

  /** Corrects predicted bytes in place. */
  patch(predicted: Buffer): Buffer {
    const changes = this.counted();
    checkRecipe(changes.length <= predicted.length);
    for (let at = 0; at < changes.length; at++) predicted[at]! ^= changes[at]!;
    return predicted;
  }
}

function rewrapStreams(shell: ShellReader, out: BitWriter, trailer: (content: Buffer) => Buffer): void {
  for (out.put(shell.span()); shell.remaining > 0; out.put(shell.span())) out.put(trailer(shell.stream()));
}

function rewrapPng(shell: ShellReader, out: BitWriter): void {
  const putChunks = (): void => {
    for (let count = shell.varint(); count > 0; count--) out.put(pngChunk(shell.span()));
  };
  const putData = (data: Buffer): void => out.put(pngChunk(Buffer.concat([Buffer.from('IDAT'), data])));
  out.put(PNG_SIGNATURE);
  putChunks();
  const start = out.at;
  out.put(shell.bytes(2));
  out.put(zlibTrailer(shell.stream()));
  let data = Buffer.from(out.bytes.subarray(start, out.at));
  out.at = start;
  for (let count = shell.varint(); count > 0; count = shell.varint()) {
    for (const size = shell.varint(); count > 0; count--) {
      putData(data.subarray(0, size));
      data = data.subarray(size);
    }
  }
  putData(data);
  putChunks();
  out.put(shell.span());
}

function rewrapZip(shell: ShellReader, out: BitWriter): void {
  const records = new ZipRecords();
  const directory: Buffer[] = [];
  for (let flags = shell.u8(); flags; flags = shell.u8()) {
    out.put(shell.span());
    const offset = out.at;
    const name = shell.counted();
    const extraSize = shell.varint();
    checkRecipe(extraSize <= 0xffff);
    out.put(Buffer.concat([records.local, name, shell.patch(Buffer.alloc(extraSize))]));
    const start = out.at;
    const content = flags & HAS_STREAM ? shell.stream() : shell.span();
    if (!(flags & HAS_STREAM)) out.put(content);
    let sums = words(crc32(content), out.at - start, content.length);
    records.local = shell.patch(
      records.nextLocal(flags & HAS_DESCRIPTOR ? words(0, 0, 0) : sums, name.length, extraSize),
    );
    out.bytes.set(records.local, offset);
    if (flags & HAS_DESCRIPTOR) out.put(Buffer.concat([words(DESCRIPTOR_SIGNATURE), shell.patch(sums)]));
    else sums = records.local.subarray(14, 26);
    if (!(flags & HAS_CENTRAL)) continue;
    const rest = shell.counted();
    records.central = shell.patch(records.nextCentral(sums, rest.length, offset));
    directory.push(records.central, name, rest);
  }
  out.put(shell.span());
  const start = out.at;
  for (const bytes of directory) out.put(bytes);
  out.put(shell.patch(endRecord(directory.length / 3, start, out.at)));
  out.put(shell.span());
}

/** The file of `size` bytes that `unwrap` took apart into these pieces. */
export function rewrap(transform: number, pieces: Buffer[], size: number): Buffer {
  if (!(transform >= GZIP && transform <= PDF)) throw newerFormat(`unwrapping number ${transform}`);
  checkRecipe(pieces.length > 0 && size <= MAX_FILE_BYTES);
  const out = new BitWriter(size);
  const shell = new ShellReader(pieces.length > 1 ? pieces : [USUAL_SHELL, ...pieces], out);
  if (transform === ZIP) rewrapZip(shell, out);
  else if (transform === PNG) rewrapPng(shell, out);
  else rewrapStreams(shell, out, transform === GZIP ? gzipTrailer : zlibTrailer);
  checkRecipe(shell.finished && out.at === size);
  return out.bytes;
}
