import { ByteReader, ByteWriter } from '../../base/bytes.ts';
import { damaged } from '../../base/errors.ts';
import { KiB } from '../../base/limits.ts';
import { sum } from '../../base/sum.ts';
import { CODEC, type DecodeInner, type Encoded } from './numbers.ts';

// PPMd is the better codec for words, and LZMA2 for tables of numbers. Files hold both, so stripes are dealt to two
// parts, each of which gets its own codec.

const STRIPE_BYTES = KiB;
/** A stripe in which one byte in this many is a digit, or one in twice as many is a control byte, counts as a table. */
const TABLE_SHARE = 6;
/** Changing parts breaks the context of both, so the evidence must be worth this many bytes. */
const SWITCH_COST = 300;
/** A smaller part cannot repay learning a model of its own. */
const LEAST_PART_BYTES = 64 * KiB;

const TABLE_WEIGHTS = Uint8Array.from({ length: 256 }, (_, byte) => (byte < 9 ? 2 : byte >= 48 && byte < 58 ? 1 : 0));

export interface Split {
  /** Stripes in each run; the runs go to the two parts in turn. The last stripe may be short. */
  runs: number[];
  parts: [Buffer, Buffer];
}

/** Above zero for a table, below for words. */
function leaning(bytes: Buffer, start: number): number {
  const end = Math.min(start + STRIPE_BYTES, bytes.length);
  let weight = 0;
  for (let at = start; at < end; at++) weight += TABLE_WEIGHTS[bytes[at]!]!;
  return weight - (end - start) / TABLE_SHARE;
}

/** Ends a run where the evidence against it began, once there is enough. */
function findRuns(bytes: Buffer): number[] {
  const stripes = Math.ceil(bytes.length / STRIPE_BYTES);
  const runs: number[] = [];
  let runStart = 0;
  let doubtStart = 0;
  let doubt = 0;
  for (let stripe = 0; stripe < stripes; stripe++) {
    doubt += leaning(bytes, stripe * STRIPE_BYTES) * (runs.length % 2 === 0 ? 1 : -1);
    if (doubt > SWITCH_COST) {
      runs.push(doubtStart - runStart);
      runStart = doubtStart;
    }
    if (doubt <= 0 || doubt > SWITCH_COST) [doubt, doubtStart] = [0, stripe + 1];
  }
  return [...runs, stripes - runStart];
}

/** The stretches of `bytes` that belong to each part. */
function deal(bytes: Buffer, runs: number[]): [Buffer[], Buffer[]] {
  const dealt: [Buffer[], Buffer[]] = [[], []];
  let at = 0;
  runs.forEach((stripes, index) => {
    dealt[index % 2]!.push(bytes.subarray(at, at + stripes * STRIPE_BYTES));
    at += stripes * STRIPE_BYTES;
  });
  return dealt;
}

function totalLength(stretches: Buffer[]): number {
  return sum(stretches, (stretch) => stretch.length);
}

/** Undefined if nearly all is of one sort. */
export function splitTables(bytes: Buffer): Split | undefined {
  const runs = findRuns(bytes);
  const [words, tables] = deal(bytes, runs);
  if (Math.min(totalLength(words), totalLength(tables)) < LEAST_PART_BYTES) return undefined;
  return { runs, parts: [Buffer.concat(words), Buffer.concat(tables)] };
}

export function joinSplit(runs: number[], parts: [Encoded, Encoded]): Encoded {
  const out = new ByteWriter().varint(runs.length);
  for (const stripes of runs) out.varint(stripes);
  for (const part of parts) out.u8(part.codec).counted(part.bytes);
  return { codec: CODEC.split, bytes: out.finish() };
}

export async function decodeSplit(packed: Buffer, size: number, decodeInner: DecodeInner): Promise<Buffer> {
  const reader = new ByteReader(packed, 'a split section');
  const stripes = Math.ceil(size / STRIPE_BYTES);
  const count = reader.varint();
  if (count > stripes + 1) throw damaged('a split section has too many runs');
  const runs = Array.from({ length: count }, () => reader.varint());
  if (sum(runs, (run) => run) !== stripes) throw damaged('a split section has the wrong length');
  const bytes = Buffer.allocUnsafeSlow(size);
  for (const stretches of deal(bytes, runs)) {
    const part = await decodeInner(reader.u8(), reader.counted(), totalLength(stretches));
    let at = 0;
    for (const stretch of stretches) at += part.copy(stretch, 0, at);
  }
  return bytes;
}
