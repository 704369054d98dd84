import { closeSync, fsyncSync, openSync } from 'node:fs';
import { writeFully } from './descriptors.ts';
import { toCrushError } from './errors.ts';
import { KiB } from './limits.ts';
import { diskPath } from './names.ts';
import type { Output } from './output.ts';
import { breathe } from './run.ts';

const GATHER = 256 * KiB;

export function syncToDisk(path: string): void {
  const descriptor = openSync(diskPath(path), 'r+');
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Creates `path`, lets `fill` write it, and returns its size. Messages call it `shownAs`. */
export async function writeNewFile(
  path: string,
  settings: { shownAs: string; signal: AbortSignal; onWritten?: (size: number) => void },
  fill: (output: Output) => Promise<void>,
): Promise<number> {
  const guarded = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      throw toCrushError(error, `write "${settings.shownAs}"`);
    }
  };
  const descriptor = guarded(() => openSync(diskPath(path), 'wx'));
  let gathered: Uint8Array[] = [];
  let flushed = 0;
  let position = 0;
  const flush = (): void => {
    const bytes = gathered.length === 1 ? (gathered[0] as Uint8Array) : Buffer.concat(gathered);
    guarded(() => writeFully(descriptor, bytes, flushed));
    gathered = [];
    flushed = position;
    settings.onWritten?.(position);
  };
  try {
    await fill({
      get position() {
        return position;
      },
      seekable: true,
      async write(bytes) {
        if (bytes.length >= GATHER) flush();
        gathered.push(bytes);
        position += bytes.length;
        if (position - flushed >= GATHER) flush();
        await breathe(settings.signal);
      },
      async patch(at, bytes) {
        flush();
        guarded(() => writeFully(descriptor, bytes, at));
      },
    });
    flush();
    return position;
  } finally {
    guarded(() => closeSync(descriptor));
  }
}
