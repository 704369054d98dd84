import { ByteWriter } from '../../src/base/bytes.ts';
import { crc32 } from '../../src/base/crc32.ts';
import type { Entry, EntryType } from '../../src/base/entry.ts';
import { nameToBytes } from '../../src/base/names.ts';
import { beforeNul, commentBytes, permissions, unixTime } from '../lzh-family/fields.ts';
import type { Packing } from '../lzh-family/write-members.ts';
import { FLAG, KIND, LONG_TARGET, SPECIAL_EXTENSION, SPECIAL_TYPES, UNIX_HOST, UNIX_VERSION } from './read-header.ts';
import { BODY_BYTES, COMMENT_BYTES, MARK } from './signature.ts';

export const END_MARK = Buffer.concat([MARK, Buffer.alloc(2)]);

const FIXED_BYTES = BODY_BYTES.least;
const NAME_BYTES = BODY_BYTES.most - FIXED_BYTES - 2;

/** For each type: its kind, the version needed to extract it, and ARJ's own type bits in the mode. */
const TYPES: Partial<Record<EntryType, { kind: number; needs: number; bits: number }>> = {
  file: { kind: KIND.binary, needs: 1, bits: 0x1000 },
  folder: { kind: KIND.folder, needs: 3, bits: 0x2000 },
  hardlink: { kind: KIND.special, needs: UNIX_VERSION, bits: 0x1000 },
  symlink: { kind: KIND.special, needs: UNIX_VERSION, bits: 0x4000 },
  fifo: { kind: KIND.special, needs: UNIX_VERSION, bits: 0x4000 },
};

export function fitsHeader({ type, path, target = '' }: Entry): boolean {
  return type in TYPES && [path, target].every((name) => nameToBytes(name).length <= NAME_BYTES);
}

export function writeMainHeader(comment: string | undefined, seconds: number): Buffer {
  const body = beginBody(1, 0, KIND.main).u32(seconds).u32(seconds).bytes(Buffer.alloc(14));
  const text = beforeNul(commentBytes(comment, COMMENT_BYTES));
  return frame([body.u8(0).bytes(text).u8(0).finish()]);
}

/** Written as from Unix, which alone keeps modes, links and times in UTC. */
export function writeHeader(entry: Entry, { stored, size, packedSize, crc }: Packing): Buffer {
  const { kind, needs, bits } = TYPES[entry.type]!;
  const name = nameToBytes(entry.path);
  const body = beginBody(needs, stored ? 0 : 1, kind);
  body.u32(unixTime(entry)).u32(packedSize).u32(size).u32(crc);
  body.u16(name.lastIndexOf('/') + 1).u16(bits | permissions(entry));
  body.u16(0).bytes(name).u8(0).u8(0);
  return frame(kind === KIND.special ? [body.finish(), specialExtension(entry)] : [body.finish()]);
}

function beginBody(needs: number, method: number, kind: number): ByteWriter {
  return new ByteWriter().bytes(Buffer.of(FIXED_BYTES, UNIX_VERSION, needs, UNIX_HOST, FLAG.slashes, method, kind, 0));
}

function specialExtension({ type, target = '' }: Entry): Buffer {
  const bytes = nameToBytes(target);
  const number = (SPECIAL_TYPES as readonly EntryType[]).indexOf(type);
  const out = new ByteWriter().u8(SPECIAL_EXTENSION).u8(0);
  out.u8((number << 5) | Math.min(bytes.length, LONG_TARGET));
  if (bytes.length >= LONG_TARGET) out.u16(bytes.length);
  return out.bytes(bytes).finish();
}

/** The body and its extensions, each between its size and its CRC. */
function frame(parts: Buffer[]): Buffer {
  const out = new ByteWriter().bytes(MARK);
  for (const part of parts) out.u16(part.length).bytes(part).u32(crc32(part));
  return out.u16(0).finish();
}
