import { statSync } from 'node:fs';
import { toCrushError } from '../../../base/errors.ts';
import { type FileInput, openFileInput } from '../../../base/file-input.ts';
import { collect } from '../../../base/member.ts';
import { diskPath } from '../../../base/names.ts';
import { sum } from '../../../base/sum.ts';

const OPEN_AT_ONCE = 4;
/** Not zeros, which would pass for the end of a tarball or an LHA archive. */
const FILLER = 0xff;

/** A stretch of the archive. What its file lacks, or all of it if there is none, reads as filler. */
export interface Stretch {
  path: string | undefined;
  size: number;
}

export function sizeOfFile(path: string): number {
  try {
    return statSync(diskPath(path)).size;
  } catch (error) {
    throw toCrushError(error, `read "${path}"`);
  }
}

export function joinFiles(paths: readonly string[]): FileInput {
  return joinStretches(paths.map((path) => ({ path, size: sizeOfFile(path) })));
}

export function joinStretches(stretches: readonly Stretch[]): FileInput {
  const starts = [0];
  for (const { size } of stretches) starts.push(starts.at(-1)! + size);
  const open = new Map<string, FileInput>();
  let closed = false;
  const fileAt = (path: string): FileInput => {
    const file = open.get(path) ?? openFileInput(path);
    open.delete(path);
    open.set(path, file);
    for (const [oldest, input] of open) {
      if (open.size <= OPEN_AT_ONCE) break;
      input.close();
      open.delete(oldest);
    }
    return file;
  };
  return {
    size: sum(stretches, ({ size }) => size),
    async read(position, length) {
      const pieces: Buffer[] = [];
      for (let at = lastNotAfter(starts, position); at < stretches.length && starts[at]! < position + length; at++) {
        if (closed) break;
        const { path, size } = stretches[at]!;
        const from = Math.max(position - starts[at]!, 0);
        const wanted = Math.min(position + length - starts[at]!, size) - from;
        const bytes = path === undefined ? Buffer.alloc(0) : await fileAt(path).read(from, wanted);
        pieces.push(bytes);
        if (bytes.length < wanted) pieces.push(Buffer.alloc(wanted - bytes.length, FILLER));
      }
      return collect(pieces);
    },
    close() {
      closed = true;
      for (const input of open.values()) input.close();
    },
  };
}

function lastNotAfter(rising: number[], value: number): number {
  let low = 0;
  for (let high = rising.length; high - low > 1; ) {
    const middle = (low + high) >>> 1;
    if (rising[middle]! <= value) low = middle;
    else high = middle;
  }
  return low;
}
