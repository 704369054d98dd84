import { ByteWriter } from '../../base/bytes.ts';
import { KiB } from '../../base/limits.ts';
import { StreamDescriber } from '../../codecs/deflate-model/describe.ts';
import { type ParsedStream, parseStream } from '../../codecs/deflate-model/parse.ts';
import type { Settings } from '../../codecs/deflate-model/settings.ts';
import { mayUnwrap } from './estimate.ts';
import { USUAL_SHELL } from './records.ts';

export interface Piece {
  role: 'content' | 'shell' | 'recipe';
  bytes: Buffer;
}

/** Smaller recipes lie in the shell. */
const OWN_RECIPE_BYTES = 48;
/** A smaller stream saves less than its piece costs. */
const SMALLEST_STREAM = 12;
/** Up to this size a stream is opened even if deflate did little for it: its like may be in other files. */
const SMALL_STREAM = 32 * KiB;

/** Writes a shell, and gathers the pieces that it calls for. ShellReader is its inverse. */
export class ShellWriter extends ByteWriter {
  readonly #contents: Piece[] = [];
  readonly #describer = new StreamDescriber();
  readonly #strongCodec: boolean;
  /** Bytes that the content of further streams may take. */
  room: number;
  /** Bytes of the file whose being opened is a gain. */
  opened = 0;

  constructor(room: number, strongCodec: boolean) {
    super();
    this.room = room;
    this.#strongCodec = strongCodec;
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
    const { stream, work } = parseStream(input, this.room, expectedBytes);
    if (!stream) this.room = Math.max(this.room - work, 0);
    return stream;
  }

  /** Adds the stream to the recipe if that pays. Then `content` must follow, at the stream's place in the shell. */
  describe(stream: ParsedStream, hint: Settings): boolean {
    const { size, content } = stream;
    const incompressible = size > SMALL_STREAM && content.length < size * 1.1 && !mayUnwrap(content);
    const pays =
      size >= SMALLEST_STREAM &&
      !incompressible &&
      this.#describer.add(stream, hint, (settings) => this.#likelyGain(size, settings));
    this.room -= pays ? content.length - size : Math.max(content.length - size, 0);
    if (pays) this.opened += size;
    return pays;
  }

  content(stream: ParsedStream): void {
    this.#contents.push({ role: 'content', bytes: stream.content });
  }

  /** A stream gains by starting in the company of others, by a better codec, and if its encoder was hasty. */
  #likelyGain(size: number, settings: Settings): number {
    const share = (this.#strongCodec ? 0.16 : 0.02) + (settings.chain <= 8 ? 0.1 : 0);
    return 8 + Math.min(size * 0.2, 500) + size * share;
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
