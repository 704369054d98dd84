import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { packWithSevenZip } from './command.ts';
import { type Coder, type Folder, openEnvelope, readNumber, START_HEADER_BYTES, writeCoder } from './envelope.ts';
import { decodeFolders } from './raw.ts';

// BCJ2 moves the targets of x86 calls and jumps out of the code, which gains several percent more than filtering them
// in place. 7z-wasm fails on any graph of coders that branches, so BCJ2 runs alone and its streams are compressed apart.

export interface Bcj2Streams {
  code: Buffer;
  calls: Buffer;
  jumps: Buffer;
  /** Which opcodes were converted; already range coded. */
  choices: Buffer;
}

/** LZMA2's contexts for `calls` and `jumps`, which are lists of 32-bit numbers. */
export const TARGET_CONTEXTS = 'lc0:lp2:pb2';

/** Its method, and that it has four streams on one side and one on the other. */
const BCJ2_CODER = Buffer.from('140303011b0401', 'hex');
/** Three tags, a position of 0, a count of 4 and another tag come before the sizes of the streams. */
const SIZES_AT = 6;

export async function splitBcj2(bytes: Uint8Array): Promise<Bcj2Streams> {
  const archive = await packWithSevenZip(bytes, ['-t7z', '-mx9', '-mhc=off', '-mf=off', '-m0=BCJ2']);
  const joined = openEnvelope(archive);
  const sizes = new ByteReader(archive.subarray(START_HEADER_BYTES + joined.length + SIZES_AT), 'a 7z header');
  const streams = new ByteReader(joined, 'BCJ2');
  const next = (): Buffer => streams.bytes(readNumber(sizes));
  return { code: next(), calls: next(), jumps: next(), choices: next() };
}

export function joinBcj2({ code, calls, jumps, choices }: Bcj2Streams, size: number): Promise<Buffer> {
  const streams = [code, calls, jumps, choices];
  const coders = Buffer.concat([Buffer.of(1), BCJ2_CODER, Buffer.of(0, 1, 2, 3)]);
  const packSizes = streams.map((stream) => stream.length);
  return decodeFolders(Buffer.concat(streams), [{ coders, packSizes, unpackSizes: [size], size }]);
}

/** A 7z folder in which `coder` has compressed three of the streams. libarchive knows only the wiring that 7-Zip uses. */
export function bcj2Folder(
  plain: Bcj2Streams,
  packed: Bcj2Streams,
  coder: Coder,
  size: number,
): { folder: Folder; bytes: Buffer } {
  const coders = new ByteWriter().u8(4);
  for (const each of [coder, coder, coder]) writeCoder(coders, each);
  const bonds = Buffer.of(5, 0, 4, 1, 3, 2);
  const packedInputs = Buffer.of(2, 6, 1, 0);
  const streams = [packed.code, packed.choices, packed.calls, packed.jumps];
  const folder = {
    coders: coders.bytes(BCJ2_CODER).bytes(bonds).bytes(packedInputs).finish(),
    packSizes: streams.map((stream) => stream.length),
    unpackSizes: [plain.jumps.length, plain.calls.length, plain.code.length, size],
    size,
  };
  return { folder, bytes: Buffer.concat(streams) };
}
