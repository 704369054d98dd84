import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './needs.ts';
import { scratch } from './run.ts';

/** Runs `crush` or `uncrush` with a cap on its heap. The outcome gains `peakMiB`, which counts buffers too. */
export function withHeapCap(mebibytes, command, args, options) {
  const PEAK_MEMORY_FILE = join(scratch(), 'peak');
  writeFileSync(PEAK_MEMORY_FILE, 'Infinity');
  const preload = JSON.stringify(join(ROOT, 'bench/peak-memory.cjs'));
  const NODE_OPTIONS = `--max-old-space-size=${mebibytes} --require ${preload}`;
  const outcome = command(args, { ...options, env: { NODE_OPTIONS, PEAK_MEMORY_FILE } });
  return Object.assign(outcome, { peakMiB: Number(readFileSync(PEAK_MEMORY_FILE, 'utf8')) / 1024 });
}
