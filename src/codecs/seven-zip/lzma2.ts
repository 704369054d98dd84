import { KiB, MiB } from '../../base/limits.ts';
import type { Effort } from '../../base/run.ts';
import type { Coder } from './envelope.ts';
import { encodeRaw } from './raw.ts';

export const X86_FILTER = { name: 'BCJ', id: '03030103' } as const;

/** Filters that turn the relative addresses of calls into absolute ones, which repeat. Their places are frozen. */
export const BRANCH_FILTERS = [
  X86_FILTER,
  { name: 'ARM64', id: '0a' },
  { name: 'ARMT', id: '03030701' },
  { name: 'ARM', id: '03030501' },
  { name: 'RISCV', id: '0b' },
] as const;

export type BranchFilter = (typeof BRANCH_FILTERS)[number];

/** Bits of literal context, literal position and position. The stream records them. */
const CONTEXTS = { usual: 'lc3:pb2', text: 'lc4:pb0', fourByteRecords: 'lc1:lp2:pb2' } as const;

export interface Lzma2Settings {
  /** The dictionary is 2 to this power, from 12 up. Encoding takes about 11 times as much memory. */
  dictionaryBits: number;
  effort: Effort;
  contexts?: string | undefined;
  filter?: BranchFilter | undefined;
}

const SEARCHES: Record<Effort, string> = { fast: 'a0:mf=hc4:mc4:fb32', normal: 'fb64', max: 'fb273' };

/** The smallest dictionary that holds `size` bytes, or `limit` if that is less. */
export function dictionaryBitsFor(size: number, limit: number): number {
  return Math.ceil(Math.log2(Math.max(4 * KiB, Math.min(size, limit))));
}

export function lzma2Coder(dictionaryBits: number): Coder & { properties: Buffer } {
  return { id: '21', properties: Buffer.of(2 * (dictionaryBits - 12)) };
}

/** A stream that begins by resetting everything, and ends with a zero. Without that zero another may follow it. */
export async function encodeLzma2(bytes: Uint8Array, settings: Lzma2Settings): Promise<Buffer> {
  if (bytes.length === 0) return Buffer.of(0);
  const { dictionaryBits, effort, contexts = CONTEXTS.usual, filter } = settings;
  return encodeRaw(bytes, `LZMA2:d${dictionaryBits}:${SEARCHES[effort]}:${contexts}`, filter?.name);
}

/** `count` slices of `length` bytes, evenly spread, each starting at a multiple of 16 to keep code aligned. */
export function sampleOf(bytes: Buffer, count: number, length: number): Buffer {
  if (bytes.length <= count * length) return bytes;
  const stride = bytes.length / count;
  const starts = Array.from({ length: count }, (_, at) => (at * stride + (stride - length) / 2) & ~15);
  return Buffer.concat(starts.map((start) => bytes.subarray(start, start + length)));
}

async function quickSize(sample: Buffer, settings: Pick<Lzma2Settings, 'contexts' | 'filter'>): Promise<number> {
  const dictionaryBits = dictionaryBitsFor(sample.length, 4 * MiB);
  return (await encodeLzma2(sample, { ...settings, dictionaryBits, effort: 'fast' })).length;
}

/** The first of the candidates that leaves least. */
async function best<T>(candidates: readonly T[], measure: (candidate: T) => Promise<number>): Promise<T> {
  const sizes: number[] = [];
  for (const candidate of candidates) sizes.push(await measure(candidate));
  return candidates[sizes.indexOf(Math.min(...sizes))] as T;
}

export function chooseContexts(bytes: Buffer): Promise<string> {
  const sample = sampleOf(bytes, 16, 32 * KiB);
  return best(Object.values(CONTEXTS), (contexts) => quickSize(sample, { contexts }));
}

/** The filter that pays on these bytes, if any does. */
export async function chooseFilter(bytes: Buffer, filters: readonly BranchFilter[]): Promise<BranchFilter | undefined> {
  const glimpse = sampleOf(bytes, 16, 16 * KiB);
  const likely = await best([undefined, ...filters], (filter) => quickSize(glimpse, { filter }));
  if (!likely || glimpse === bytes) return likely;
  // A filter spoils code that several programs share at different addresses, and only long slices show that.
  const stretch = sampleOf(bytes, 3, MiB);
  return best([undefined, likely], (filter) => quickSize(stretch, { filter }));
}
