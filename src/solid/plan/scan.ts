import type { SourceEntry } from '../../base/entry.ts';
import { KiB, MiB } from '../../base/limits.ts';
import { mapAhead } from '../../base/map-ahead.ts';
import { type Run, throwIfAborted } from '../../base/run.ts';
import { sum } from '../../base/sum.ts';
import { sourceOf } from '../source-file.ts';
import type { Chunk } from './chunker.ts';
import scanChunksTask from './scan-chunks.task.ts';
import scanFilesTask, { type FileScan, type ScanRequest } from './scan-files.task.ts';

export interface ScannedFile extends Omit<FileScan, 'features'> {
  entry: SourceEntry;
  sketch: Uint32Array;
  /** Of a large file. */
  chunks?: Chunk[] | undefined;
}

export interface ScanListener {
  unreadable(entry: SourceEntry, why: string): void;
  scanned(bytes: number): void;
}

const BATCH_BYTES = 8 * MiB;
const BATCH_FILES = 1024;
const STRETCH_BYTES = 64 * MiB;
/** Chunks grow with the total, so that their table does not. */
const MOST_CHUNKS = 2 ** 17;

function* batches(files: SourceEntry[]): Generator<SourceEntry[]> {
  for (let start = 0, end = 0; start < files.length; start = end) {
    for (let bytes = 0; end < files.length && bytes < BATCH_BYTES && end - start < BATCH_FILES; end++) {
      bytes += files[end]!.size;
    }
    yield files.slice(start, end);
  }
}

/** Looks at each file, in the workers. Those that cannot be read are left out. */
export async function scanFiles(
  files: SourceEntry[],
  request: Omit<ScanRequest, 'files'>,
  listener: ScanListener,
  run: Run,
): Promise<ScannedFile[]> {
  const scanned: ScannedFile[] = [];
  const replies = mapAhead(batches(files), 2 * run.pool.threads, async (batch) => ({
    batch,
    ...(await run.pool.run(scanFilesTask, { ...request, files: batch.map(sourceOf) })),
  }));
  for await (const { batch, scans, features } of replies) {
    throwIfAborted(run.signal);
    let start = 0;
    for (const [at, scan] of scans.entries()) {
      const entry = batch[at] as SourceEntry;
      if (typeof scan === 'string') {
        listener.unreadable(entry, scan);
        continue;
      }
      const sketch = features.subarray(start, start + scan.features);
      scanned.push({ entry, identity: scan.identity, weight: scan.weight, kind: scan.kind, sketch });
      start += scan.features;
      if (scan.identity !== undefined) listener.scanned(entry.size);
    }
  }
  return scanned;
}

/** Gives each large file its chunks, and returns the files that could be read. */
export async function scanChunks(
  files: ScannedFile[],
  blockSize: number,
  listener: ScanListener,
  run: Run,
): Promise<ScannedFile[]> {
  const large = files.filter(({ identity }) => identity === undefined);
  const total = sum(large, ({ entry }) => entry.size);
  const wanted = Math.min(Math.max(32 * KiB, total / MOST_CHUNKS), blockSize / 8);
  const usual = 2 ** Math.floor(Math.log2(wanted));
  const stretches = large.flatMap((file) =>
    Array.from({ length: Math.ceil(file.entry.size / STRETCH_BYTES) }, (_, at) => ({
      file,
      start: at * STRETCH_BYTES,
    })),
  );
  const replies = mapAhead(stretches, 2 * run.pool.threads, async ({ file, start }) => {
    const end = Math.min(start + STRETCH_BYTES, file.entry.size);
    const chunks = await run.pool.run(scanChunksTask, { file: sourceOf(file.entry), start, end, usual });
    listener.scanned(end - start);
    return { file, chunks };
  });
  const failed = new Set<ScannedFile>();
  for await (const { file, chunks } of replies) {
    throwIfAborted(run.signal);
    if (typeof chunks !== 'string') {
      file.chunks ??= [];
      for (const chunk of chunks) file.chunks.push(chunk);
    } else if (!failed.has(file)) {
      failed.add(file);
      listener.unreadable(file.entry, chunks);
    }
  }
  return files.filter((file) => !failed.has(file));
}
