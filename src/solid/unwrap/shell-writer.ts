import { ByteWriter } from '../../base/bytes.ts';
import { KiB } from '../../base/limits.ts';
import { StreamDescriber } from '../../codecs/deflate-model/describe.ts';
import { type ParsedStream, parseStream } from '../../codecs/deflate-model/parse.ts';
import type { Settings } from '../../codecs/deflate-model/settings.ts';
import { SMALLEST_STREAM, usualGain } from './gain.ts';
import { USUAL_SHELL } from './records.ts';

export interface Piece {
  role: 'content' | 'shell' | 'recipe';
  bytes: Buffer;
}

/** Smaller recipes lie in the shell. */
const OWN_RECIPE_BYTES = 48;

/** Writes a shell, and gathers the pieces that it calls for. ShellReader is its inverse. */
export class ShellWriter extends ByteWriter {
  readonly #contents: Piece[] = [];
  readonly #describer = new StreamDescriber();
  readonly strongCodec: boolean;
  /** Bytes by which the file may still grow; negative once it has grown too much. */
  room: number;
  /** Bytes of the file that have been opened, or were stored in a ZIP. */
  opened = 0;

  constructor(room: number, strongCodec: boolean) {
    super();
    this.room = room;
    this.strongCodec = strongCodec;
  }

  /** From `ownFrom` bytes on they become a piece, which can be deduplicated and ordered. */
  span(bytes: Buffer, ownFrom = 4 * KiB): void {
    if (bytes.length < ownFrom) this.varint(bytes.length + 1).bytes(bytes);
    else {
      this.varint(0);
      this.#contents.push({ role: 'content', bytes });
    }
  }

  patch(predicted: Buffer, actual: Buffer): void {
    let size = predicted.length;
    while (size > 0 && predicted[size - 1] === actual[size - 1]) size--;
    this.varint(size);
    for (let at = 0; at < size; at++) this.u8(predicted[at]! ^ actual[at]!);
  }

  /** A stream that fails to parse uses up room too, so that a file full of them cannot take long. */
  parse(input: Buffer, expectedBytes?: number): ParsedStream | undefined {
    if (this.room < 0) return undefined;
    const { stream, work } = parseStream(input, this.room + input.length, expectedBytes);
    if (!stream) this.room -= work;
    return stream;
  }

  /** Adds the stream to the recipe if that pays. Then `content` must follow, at the stream's place in the shell. */
  describe(stream: ParsedStream, hint: Settings, gain = usualGain): boolean {
    const { size, content } = stream;
    this.room -= content.length - size;
    if (size < SMALLEST_STREAM || this.room < 0) return false;
    if (!this.#describer.add(stream, hint, (encoder) => gain(size, encoder, this.strongCodec))) return false;
    this.opened += size;
    return true;
  }

  content(stream: ParsedStream): void {
    this.#contents.push({ role: 'content', bytes: stream.content });
  }

  pieces(): Piece[] {
    const recipe = this.#describer.finish();
    const apart = recipe.length >= OWN_RECIPE_BYTES;
    const start = apart ? new ByteWriter().varint(0) : new ByteWriter().varint(recipe.length + 1).bytes(recipe);
    const shell = Buffer.concat([start.finish(), this.finish()]);
    if (this.#contents.length === 1 && shell.equals(USUAL_SHELL)) return this.#contents;
    const recipes: Piece[] = apart ? [{ role: 'recipe', bytes: recipe }] : [];
    return [{ role: 'shell', bytes: shell }, ...recipes, ...this.#contents];
  }
}
