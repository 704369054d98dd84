import { constants, inflateRawSync } from 'node:zlib';
import { ByteReader } from '../../base/bytes.ts';
import { crc32 } from '../../base/crc32.ts';
import { type CrushError, damaged, newerFormat, truncated } from '../../base/errors.ts';
import type { Input } from '../../base/input.ts';
import { checkLimit, LIMITS, MiB } from '../../base/limits.ts';
import { META_LIMIT } from './fields.ts';
import {
  decodeHeader,
  type Extent,
  FRAME,
  FRAME_MAGIC,
  type FrameHeader,
  HEADER_BYTES,
  HEADER_PREFIX,
  isCru,
  PREAMBLE,
  STORED_PREFIX_BYTES,
} from './frame.ts';

export type DecodeSection = (codec: number, packed: Buffer, size: number) => Promise<Buffer>;

/** Where a stream lies. */
export interface StreamPlace {
  input: Input;
  start: number;
  /** Whether `input` is the deflate data that carries the stream, not the stream itself. */
  deflated: boolean;
  /** Its frames' tag, if that is known although its first frame may be lost. */
  tag?: number | undefined;
}

type Precedent = Pick<FrameHeader, 'tag' | 'number'>;

export interface Frame {
  header: FrameHeader;
  /** Where it ends in the input. */
  end: number;
  /** Decoded; undefined if it is damaged, which has been reported. */
  meta: Buffer | undefined;
  /** As it lies in the input, and shorter if that is cut off. On a pipe, only until the next frame is asked for. */
  payload(): Promise<Buffer>;
}

/** Every frame that can be found, up to the end frame. After a damaged header it searches for the next. */
export async function* readFrames(
  { input, start, deflated, tag }: StreamPlace,
  decode: DecodeSection,
  report: (problem: CrushError) => void,
): AsyncGenerator<Frame> {
  const gap = deflated ? STORED_PREFIX_BYTES : 0;
  const preamble = await input.read(start + gap, PREAMBLE.length);
  let position = start + gap + PREAMBLE.length + gap;
  let last: Precedent | undefined = tag === undefined ? undefined : { tag, number: -1 };
  if (!preamble.equals(PREAMBLE)) report(damaged('its first bytes are wrong'));
  for (;;) {
    const prefix = await input.read(position - gap, gap);
    const found = await findHeader(input, position, last);
    if (!found && !last && isCru(preamble) && !preamble.equals(PREAMBLE)) throw newerFormat('a later stream version');
    if (!found) return report(truncated('or damaged before its end'));
    if (found.position !== position || !prefix.equals(HEADER_PREFIX.subarray(0, gap)))
      report(damaged(`the header at byte ${position} is unreadable`));
    const { header } = found;
    const [metaLength, payloadLength] = [header.meta, header.payload].map((extent) => {
      checkLimit(Math.max(extent.length, extent.span), LIMITS.blockBytes, 'the size of a block');
      return deflated ? extent.span : extent.length;
    }) as [number, number];
    const payloadAt = found.position + HEADER_BYTES + metaLength;
    const payload = (): Promise<Buffer> => input.read(payloadAt, payloadLength);
    last = header;
    const end = payloadAt + payloadLength;
    position = end + gap;
    if (header.kind >= FRAME.firstIgnorable) {
      yield { header, end, meta: undefined, payload };
      continue;
    }
    if (header.kind > FRAME.index) throw newerFormat(`frames of kind ${header.kind}`);
    const stored = await input.read(payloadAt - metaLength, metaLength);
    if (stored.length < metaLength) return report(truncated('before its end'));
    const meta = await openMeta(deflated ? inflateExtent(stored, header.meta) : stored, header.meta, decode);
    if (!meta)
      report(
        damaged(
          header.kind === FRAME.block
            ? `the directory of block ${header.number} is unreadable`
            : 'one copy of its summary is unreadable',
        ),
      );
    yield { header, end, meta, payload };
    if (header.kind === FRAME.end) return;
  }
}

/** The first good header at or after `from` that may follow `last`. */
export async function findHeader(
  input: Input,
  from: number,
  last?: Precedent,
): Promise<{ position: number; header: FrameHeader } | undefined> {
  for (let start = from, length = HEADER_BYTES; ; start += length - HEADER_BYTES + 1, length = MiB) {
    const bytes = await input.read(start, length);
    for (let at = bytes.indexOf(FRAME_MAGIC); at >= 0; at = bytes.indexOf(FRAME_MAGIC, at + 1)) {
      const header = decodeHeader(bytes.subarray(at));
      if (header && (!last || (header.tag === last.tag && header.number > last.number))) {
        return { position: start + at, header };
      }
    }
    if (bytes.length < length) return undefined;
  }
}

async function openMeta(bytes: Buffer, extent: Extent, decode: DecodeSection): Promise<Buffer | undefined> {
  if (!matches(bytes, extent)) return undefined;
  const reader = new ByteReader(bytes, "a frame's metadata");
  const codec = reader.varint();
  const size = reader.varint();
  checkLimit(size, META_LIMIT, 'the size of a directory');
  return decode(codec, reader.bytes(reader.remaining), size);
}

export function matches(bytes: Buffer, extent: Extent): boolean {
  return bytes.length === extent.length && crc32(bytes) === extent.crc;
}

/** Inflates as much as can be: of damaged data, what lies before the damage. */
export function inflateExtent(deflated: Buffer, { length }: Extent): Buffer {
  const attempt = (end: number): Buffer | undefined => {
    try {
      const chunkSize = Math.min(length, deflated.length * 1100) + 64;
      const options = { finishFlush: constants.Z_SYNC_FLUSH, chunkSize, maxOutputLength: length + 1 };
      return inflateRawSync(deflated.subarray(0, end), options);
    } catch {
      return undefined;
    }
  };
  const whole = attempt(deflated.length);
  if (whole) return whole;
  // zlib gives nothing back when it meets bad data, so look for the longest start that has none.
  let best: Buffer = Buffer.alloc(0);
  for (let good = 0, bad = deflated.length; bad - good > 1 + deflated.length / 4096; ) {
    const middle = (good + bad) >>> 1;
    const bytes = attempt(middle);
    if (bytes) [best, good] = [bytes, middle];
    else bad = middle;
  }
  return best;
}
