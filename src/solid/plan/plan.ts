import type { SourceEntry } from '../../base/entry.ts';
import { KiB, MiB } from '../../base/limits.ts';
import type { Run } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { CONTENT_KINDS } from '../../codecs/content-kind.ts';
import { similarityOrder } from '../order.ts';
import type { SolidSettings } from '../settings.ts';
import { Layout, type PlannedBlock } from './layout.ts';
import { type ScanListener, type ScannedFile, scanChunks, scanFiles } from './scan.ts';

/** Enough to bring like files into one block; the order within it is found later, from finer sketches. */
const PLACING_FEATURES = 32;
const PLACING_FEATURE_BITS = 7;

export function hasContent(entry: SourceEntry): boolean {
  return entry.type === 'file' && entry.size > 0;
}

/** Shares the entries out among blocks, numbered from `firstNumber`: equal files in one, like files near each other. */
export async function planBlocks(
  entries: SourceEntry[],
  settings: SolidSettings & { firstNumber: number },
  listener: ScanListener,
  run: Run,
): Promise<PlannedBlock[]> {
  const { blockSize, firstNumber } = settings;
  const groups = await groupFiles(entries.filter(hasContent), settings, listener, run);
  const { repeated, newBytes } = countChunks(groups.flat(), settings.shareChunks);
  const total = groups.reduce((bytes, [first]) => bytes + (first.chunks ? 0 : first.weight), newBytes);
  // Blocks of even size keep the threads equally busy.
  const target = Math.ceil(total / Math.max(1, Math.ceil(total / usualBlock(settings))));
  const layout = new Layout({ firstNumber, target, limit: blockSize, repeated });
  const links = hardLinksByTarget(entries);
  const addLinksTo = ({ path }: SourceEntry): void => {
    for (const link of links.get(path) ?? []) layout.addEntry(link);
    links.delete(path);
  };
  for (const entry of entries) {
    if (hasContent(entry) || entry.type === 'hardlink') continue;
    layout.addEntry(entry);
    addLinksTo(entry);
  }
  for (const group of total > blockSize && settings.tuning.order === 'similar'
    ? placingOrder(groups, settings)
    : groups) {
    for (const [at, { entry, weight, chunks }] of group.entries()) {
      if (chunks) layout.addLargeFile(entry, chunks);
      else layout.addEntry(entry, at === 0 ? weight : 0);
      addLinksTo(entry);
    }
  }
  for (const link of [...links.values()].flat())
    listener.unreadable(link, `it is a hard link to "${link.target}", which was left out`);
  return layout.blocks;
}

/** Where compressing is quick, smaller blocks let the stages overlap, and cost about a part in a thousand. */
function usualBlock({ blockSize, effort, bulk }: SolidSettings): number {
  if (effort === 'fast') return Math.min(blockSize, 16 * MiB);
  return bulk ? Math.min(blockSize, 32 * MiB) : blockSize;
}

type Group = [ScannedFile, ...ScannedFile[]];

/** Files that seem equal form one group. */
async function groupFiles(
  files: SourceEntry[],
  settings: SolidSettings,
  listener: ScanListener,
  run: Run,
): Promise<Group[]> {
  const { blockSize, tuning } = settings;
  const total = sum(files, ({ size }) => size);
  const wholeBytes = Math.max(blockSize / 16, Math.min(blockSize / 2, MiB));
  if (total <= blockSize / 8) return files.map((entry) => [unscanned(entry)]);
  const request = {
    wholeBytes: total <= blockSize ? blockSize : wholeBytes,
    wrappedBytes: tuning.unwrap ? blockSize / 2 : 0,
    featureBits: PLACING_FEATURE_BITS,
    features: tuning.order === 'similar' && total > blockSize / 2 ? PLACING_FEATURES : 0,
  };
  const telling = tuning.order === 'path' && !tuning.unwrap ? mayRepeat(files, request.wholeBytes) : files;
  const scans = await scanChunks(await scanFiles(telling, request, listener, run), blockSize, listener, run);
  const scanned = telling === files ? scans : withUnscanned(scans, files, new Set(telling));
  const groups = new Map<string | ScannedFile, Group>();
  for (const file of scanned) {
    const key = file.identity || file;
    const group = groups.get(key);
    if (group) group.push(file);
    else groups.set(key, [file]);
  }
  return [...groups.values()];
}

const NO_SKETCH = new Uint32Array(0);

function unscanned(entry: SourceEntry): ScannedFile {
  return { entry, identity: '', weight: entry.size, kind: 'text', sketch: NO_SKETCH };
}

/** Of small files, only namesakes are worth a look; those that meet in a block are found there anyway. */
const ANY_NAME_BYTES = 32 * KiB;

/** When only duplicates are looked for, a file whose size no other has need not be read twice. */
function mayRepeat(files: SourceEntry[], wholeBytes: number): SourceEntry[] {
  const keys = files.map(({ size, path }) =>
    size < ANY_NAME_BYTES ? `${size} ${path.slice(path.lastIndexOf('/') + 1)}` : size,
  );
  const counts = new Map<number | string, number>();
  for (const key of keys) counts.set(key, (counts.get(key) ?? 0) + 1);
  return files.filter(({ size }, at) => size > wholeBytes || counts.get(keys[at]!)! > 1);
}

function withUnscanned(scans: ScannedFile[], files: SourceEntry[], tried: Set<SourceEntry>): ScannedFile[] {
  const found = new Map(scans.map((scan) => [scan.entry, scan]));
  return files.flatMap((file) => (tried.has(file) ? (found.get(file) ?? []) : unscanned(file)));
}

function countChunks(files: ScannedFile[], share: boolean): { repeated: Set<string>; newBytes: number } {
  const seen = new Set<string>();
  const repeated = new Set<string>();
  let newBytes = 0;
  for (const { digest, length } of files.flatMap(({ chunks }) => chunks ?? [])) {
    if (digest === undefined) continue;
    if (share && seen.has(digest)) repeated.add(digest);
    else newBytes += length;
    seen.add(digest);
  }
  return { repeated, newBytes };
}

function placingOrder(groups: Group[], { tuning }: SolidSettings): Group[] {
  return CONTENT_KINDS.flatMap((kind) => {
    const ofKind = groups.filter(([first]) => first.kind === kind);
    const sketches = ofKind.map(([first]) => first.sketch);
    return similarityOrder(sketches, { minShared: 0.3, seed: tuning.seed }).map((at) => ofKind[at] as Group);
  });
}

function hardLinksByTarget(entries: SourceEntry[]): Map<string, SourceEntry[]> {
  const links = new Map<string, SourceEntry[]>();
  for (const entry of entries) {
    if (entry.type !== 'hardlink') continue;
    const siblings = links.get(entry.target ?? '') ?? [];
    siblings.push(entry);
    links.set(entry.target ?? '', siblings);
  }
  return links;
}
