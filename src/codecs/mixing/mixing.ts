// The context-mixing codec of `--max`: framing and headers. The model is in assembly/; docs/format/mixing.md
// specifies both.
import { wasmModule } from '../../base/built-files.ts';
import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { CrushError, damaged, newerFormat } from '../../base/errors.ts';
import { checkLimit, KiB, LIMITS, MiB } from '../../base/limits.ts';
import type { ContentKind } from '../content-kind.ts';
import { guessMachine, type Machine, toDistances, toPositions } from './branch-filter.ts';
import { buildTree, measureLevels } from './symbol-tree.ts';

/** Longer input is cut into pieces that are coded alone, which bounds the model's memory. */
const PIECE_BYTES = 64 * MiB;
/** V8 moves to optimised code only between calls, so a piece is coded in short ones, of INCOMING's size. */
const STEP_BYTES = 4 * KiB;
/** Below this size, a tree made to measure gains less than its description costs. */
const OWN_TREE_BYTES = 32 * KiB;
const MIN_TABLE_BITS = 16;
const MAX_TABLE_BITS = 28;

const STORED = 0;
const TEXT = 1;
const BINARY = 2;
const X86 = 3;
const ARM64 = 4;
const MACHINES: Partial<Record<number, Machine>> = { [X86]: 'x86', [ARM64]: 'arm64' };

interface Settings {
  variant: number;
  tableBits: number;
  levels: Uint8Array;
}

/** What assembly/index.ts exports. */
interface Model {
  memory: WebAssembly.Memory;
  reserve(size: number, tableBits: number): number;
  treeAt(): number;
  incomingAt(): number;
  plainAt(): number;
  codedAt(): number;
  begin(variant: number, decoding: boolean): void;
  codeBytes(count: number): number;
  finishEncoding(): number;
}

export function encodeMixing(bytes: Buffer, kind: ContentKind): Buffer {
  const writer = new ByteWriter();
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    const piece = encodePiece(bytes.subarray(at, at + PIECE_BYTES), kind);
    if (at + PIECE_BYTES < bytes.length) writer.counted(piece);
    else writer.bytes(piece);
  }
  return writer.finish();
}

/** Damage that goes unnoticed here gives `size` wrong bytes: the caller must check them. */
export function decodeMixing(packed: Buffer, size: number): Buffer {
  checkLimit(size, LIMITS.blockBytes, 'the size of a section');
  const reader = new ByteReader(packed, 'a context-mixed section');
  const pieces: Buffer[] = [];
  for (let left = size; left > 0; left -= PIECE_BYTES) {
    const piece = left > PIECE_BYTES ? reader.counted() : reader.bytes(reader.remaining);
    pieces.push(decodePiece(piece, Math.min(left, PIECE_BYTES)));
  }
  return pieces.length === 1 ? pieces[0]! : Buffer.concat(pieces);
}

function chooseVariant(bytes: Buffer, kind: ContentKind): number {
  if (kind === 'executable') return guessMachine(bytes) === 'x86' ? X86 : ARM64;
  return kind === 'text' ? TEXT : BINARY;
}

/** 256 bytes of table for each byte of a small piece, and 8 for each of a large one. */
function chooseTableBits(size: number): number {
  const sizeBits = 32 - Math.clz32(size - 1);
  const wanted = Math.min(sizeBits + 8, Math.max(sizeBits + 3, 24));
  return Math.min(Math.max(wanted, MIN_TABLE_BITS), MAX_TABLE_BITS);
}

function encodePiece(original: Buffer, kind: ContentKind): Buffer {
  const variant = chooseVariant(original, kind);
  const machine = MACHINES[variant];
  const bytes = machine ? Buffer.from(original) : original;
  if (machine) toPositions(bytes, machine);
  const size = bytes.length;
  const levels = size < OWN_TREE_BYTES ? evenLevels() : measureLevels(bytes);
  const settings = { variant, tableBits: chooseTableBits(size), levels };
  const model = createModel(settings, size);
  model.begin(variant, false);
  const header = writeHeader(settings, size);
  const room = size - header.length;
  const codedSize = codeAll(model, size, room, bytes) <= room ? model.finishEncoding() : size;
  if (codedSize > room) return Buffer.concat([Buffer.of(STORED), original]);
  return Buffer.concat([header, view(model, model.codedAt(), codedSize)]);
}

function decodePiece(packed: Buffer, size: number): Buffer {
  const reader = new ByteReader(packed, 'a context-mixed section');
  if (packed[0] === STORED && packed.length === size + 1) return Buffer.from(packed.subarray(1));
  if (packed[0] === STORED || packed.length > size) throw wrongLength();
  const settings = readHeader(reader, size);
  const coded = reader.bytes(reader.remaining);
  const model = createModel(settings, size);
  view(model, model.codedAt(), coded.length).set(coded);
  model.begin(settings.variant, true);
  if (codeAll(model, size, coded.length) !== coded.length) throw wrongLength();
  const bytes = Buffer.from(view(model, model.plainAt(), size));
  const machine = MACHINES[settings.variant];
  if (machine) toDistances(bytes, machine);
  return bytes;
}

/** Returns how many coded bytes were used, giving up once they are more than `room`. */
function codeAll(model: Model, size: number, room: number, plain?: Buffer): number {
  let used = 0;
  for (let at = 0; at < size && used <= room; at += STEP_BYTES) {
    const count = Math.min(STEP_BYTES, size - at);
    plain?.copy(view(model, model.incomingAt(), count), 0, at);
    used = model.codeBytes(count);
  }
  return used;
}

function writeHeader({ variant, tableBits, levels }: Settings, size: number): Buffer {
  const writer = new ByteWriter().u8(variant + 16 * (tableBits - MIN_TABLE_BITS));
  if (size >= OWN_TREE_BYTES) {
    for (let byte = 0; byte < 256; byte += 2) writer.u8(levels[byte]! + 16 * levels[byte + 1]!);
  }
  return writer.finish();
}

function readHeader(reader: ByteReader, size: number): Settings {
  const first = reader.u8();
  const variant = first & 15;
  const tableBits = (first >> 4) + MIN_TABLE_BITS;
  if (variant < TEXT || variant > ARM64) throw newerFormat(`context-mixing model ${variant}`);
  if (tableBits > MAX_TABLE_BITS) throw damaged('a context-mixed section asks for too large a table');
  if (size < OWN_TREE_BYTES) return { variant, tableBits, levels: evenLevels() };
  const levels = Uint8Array.from([...reader.bytes(128)].flatMap((pair) => [pair & 15, pair >> 4]));
  return { variant, tableBits, levels };
}

function evenLevels(): Uint8Array {
  return new Uint8Array(256).fill(1);
}

/** A new instance each time: nothing that one piece taught the model can reach the next. */
function createModel({ variant, tableBits, levels }: Settings, size: number): Model {
  const model = new WebAssembly.Instance(wasmModule('mixing')).exports as unknown as Model;
  if (!model.reserve(size, tableBits)) {
    throw new CrushError('LIMIT', 'there is not enough memory for context mixing', { hint: 'use fewer threads' });
  }
  const tree = buildTree(levels, variant === TEXT);
  view(model, model.treeAt(), tree.length).set(tree);
  return model;
}

function view(model: Model, at: number, length: number): Buffer {
  return Buffer.from(model.memory.buffer, at, length);
}

function wrongLength(): CrushError {
  return damaged('a context-mixed section has the wrong length');
}
