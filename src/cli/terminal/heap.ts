import type { Progress } from '../../base/events.ts';

const MANY_FILES = 50_000;

let tightened = false;

/**
 * Where memory is plentiful, V8 lets its heap grow to four times what is alive, which with so many files is
 * gigabytes. The setting is the whole process's, so only the commands touch it, not the library.
 */
export function tightenHeapForMany({ stage, done }: Progress): void {
  if (tightened || stage !== 'select' || done < MANY_FILES) return;
  tightened = true;
  process.getBuiltinModule('node:v8').setFlagsFromString('--heap-growing-percent=20');
}
