import type { Progress } from '../../base/events.ts';

/** From how many files on each flag is set. They are the whole process's, so the library leaves them alone. */
const FLAGS = [
  // Every thread optimises the same code, which with the usual inlining takes a fifth of all processor time.
  { files: 200, flag: '--max-inlined-bytecode-size-cumulative=100' },
  // Where memory is plentiful, the heap would grow to four times what is alive.
  { files: 50_000, flag: '--heap-growing-percent=20' },
];

/** Fits V8 to a run over many files, as the walk finds them. */
export function fitV8To({ stage, done }: Progress): void {
  while (stage === 'select' && FLAGS[0] && done >= FLAGS[0].files) {
    process.getBuiltinModule('node:v8').setFlagsFromString(FLAGS.shift()!.flag);
  }
}
