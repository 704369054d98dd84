import { closeSync, constants, fstatSync, openSync } from 'node:fs';
import { readFully } from './descriptors.ts';
import { toCrushError } from './errors.ts';
import type { Input } from './input.ts';
import { KiB } from './limits.ts';
import { diskPath } from './names.ts';

const READ_AHEAD = 64 * KiB;

export interface FileInput extends Input {
  readonly size: number;
  close(): void;
}

export function openFileInput(path: string): FileInput {
  const guarded = <T>(step: () => T): T => {
    try {
      return step();
    } catch (error) {
      throw toCrushError(error, `read "${path}"`);
    }
  };
  const descriptor = guarded(() => openSync(diskPath(path), constants.O_RDONLY));
  const { size } = guarded(() => fstatSync(descriptor));
  let window = Buffer.alloc(0);
  let windowStart = 0;
  let open = true;
  return {
    size,
    async read(position, length) {
      const wanted = Math.min(length, size - position);
      // Work that ran ahead may outlive the file, whose descriptor could by then be another file's.
      if (wanted <= 0 || !open) return Buffer.alloc(0);
      if (position >= windowStart && position + wanted <= windowStart + window.length) {
        return window.subarray(position - windowStart, position - windowStart + wanted);
      }
      const fresh = Buffer.allocUnsafeSlow(Math.min(Math.max(wanted, READ_AHEAD), size - position));
      const bytes = fresh.subarray(
        0,
        guarded(() => readFully(descriptor, fresh, position)),
      );
      if (wanted < READ_AHEAD) [window, windowStart] = [bytes, position];
      return bytes.subarray(0, wanted);
    },
    close() {
      if (!open) return;
      // A close that fails has released the descriptor all the same.
      open = false;
      guarded(() => closeSync(descriptor));
    },
  };
}
