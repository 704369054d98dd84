import { CrushError, damaged } from '../../base/errors.ts';
import { type Input, readExactly, readRange } from '../../base/input.ts';
import { checkLimit, LIMITS, MiB } from '../../base/limits.ts';
import { BLOCK, numberField } from './header.ts';
import { decimal, type PaxRecords, paxNumber, paxValue } from './pax.ts';

/** A stretch of the archive. */
export interface Extent {
  start: number;
  length: number;
}

export interface SparseFile {
  /** With its holes. */
  size: number;
  /** The offset and length of each stored piece in turn. */
  map: number[];
  /** The pieces, back to back. */
  data: Extent;
}

const IN_MAP = "in a sparse file's map";
const PIECE_BYTES = 24;

/** GNU's type S: four pieces in the header, and 21 in each block after it while a flag says that more follow. */
export async function readGnuSparse(input: Input, header: Buffer, stored: Extent): Promise<SparseFile> {
  const map: number[] = [];
  const addPieces = (block: Buffer, from: number, count: number): boolean => {
    const end = from + count * PIECE_BYTES;
    for (let at = from; at < end && block[at + 12] !== 0; at += PIECE_BYTES) {
      map.push(numberField(block, [at, 12]), numberField(block, [at + 12, 12]));
    }
    checkPieces(map.length / 2);
    return block[end] !== 0;
  };
  let start = stored.start;
  for (let more = addPieces(header, 386, 4); more; start += BLOCK) {
    more = addPieces(await readExactly(input, start, BLOCK, IN_MAP), 0, 21);
  }
  return { size: numberField(header, [483, 12]), map, data: { start, length: stored.length } };
}

/** Undefined if the records describe an ordinary file. */
export async function readPaxSparse(input: Input, pax: PaxRecords, stored: Extent): Promise<SparseFile | undefined> {
  const size = paxNumber(pax, 'GNU.sparse.realsize') ?? paxNumber(pax, 'GNU.sparse.size');
  if (size === undefined) return undefined;
  const version = paxNumber(pax, 'GNU.sparse.major') ?? 0;
  if (version === 1) return { size, ...(await readLeadingMap(input, stored)) };
  if (version > 1) {
    throw new CrushError('UNSUPPORTED', `the archive has a sparse file of format ${version}`, { hint: 'use GNU tar' });
  }
  const map = paxValue(pax, 'GNU.sparse.map')?.toString('latin1').split(',').map(decimal) ?? [];
  return { size, map, data: stored };
}

/** Format 1.0: the data begins with the number of pieces and the map, one number a line, in whole blocks. */
async function readLeadingMap(input: Input, stored: Extent): Promise<Omit<SparseFile, 'size'>> {
  const numbers: number[] = [];
  const wanted = (): number => 1 + 2 * (numbers[0] ?? 0);
  let used = 0;
  for (let unfinished = ''; numbers.length < wanted(); used += BLOCK) {
    if (used + BLOCK > stored.length || unfinished.length > BLOCK) throw damaged("a sparse file's map has no end");
    const block = await readExactly(input, stored.start + used, BLOCK, IN_MAP);
    const lines = (unfinished + block.toString('latin1')).split('\n');
    unfinished = lines.pop() as string;
    for (const line of lines) if (numbers.length < wanted()) numbers.push(decimal(line));
    checkPieces(numbers[0] ?? 0);
  }
  return { map: numbers.slice(1), data: { start: stored.start + used, length: stored.length - used } };
}

function checkPieces(count: number): void {
  checkLimit(count, LIMITS.entries, 'the number of pieces in a sparse file');
}

export async function* sparseContent(input: Input, file: SparseFile): AsyncGenerator<Buffer> {
  if (!isConsistent(file)) throw damaged("a sparse file's map does not match its data");
  const zeros = Buffer.alloc(Math.min(MiB, file.size));
  function* hole(length: number): Generator<Buffer> {
    for (let rest = length; rest > 0; rest -= zeros.length) yield zeros.subarray(0, Math.min(rest, zeros.length));
  }
  let position = file.data.start;
  let written = 0;
  for (let at = 0; at < file.map.length; at += 2) {
    const offset = file.map[at]!;
    const length = file.map[at + 1]!;
    yield* hole(offset - written);
    yield* readRange(input, position, length);
    position += length;
    written = offset + length;
  }
  yield* hole(file.size - written);
}

/** Written so that a number that is missing or NaN fails. */
function isConsistent({ size, map, data }: SparseFile): boolean {
  let end = 0;
  let stored = 0;
  for (let at = 0; at < map.length; at += 2) {
    if (!(map[at]! >= end && map[at + 1]! >= 0)) return false;
    end = map[at]! + map[at + 1]!;
    stored += map[at + 1]!;
  }
  return end <= size && stored === data.length;
}
