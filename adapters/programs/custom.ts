import type { Adapter, ProgramEngine } from '../adapter.ts';
import { ExternalEngine } from './engine.ts';
import { findProgram } from './find.ts';
import { outermost } from './paths.ts';
import type { Workshop } from './workshop.ts';

/** Each is a program and its arguments, with the placeholders `{archive}` and `{files}`. */
export interface Commands {
  create: readonly [string, ...string[]];
  extract: readonly [string, ...string[]];
}

/** Strong compressors can think for minutes without a word. */
const PATIENCE_SECONDS = 900;

export function customProgram(adapter: Adapter, { create, extract }: Commands): ProgramEngine {
  return new ExternalEngine(adapter, {
    writers: [
      {
        find: () => findProgram(create[0]),
        create: (shop, entries) => shop.run(filledIn(create, shop, outermost(entries))),
      },
    ],
    readers: [{ find: () => findProgram(extract[0]), extract: (shop) => shop.run(filledIn(extract, shop, [])) }],
    howToGet: `install ${create[0]}`,
    howToGetReader: `install ${extract[0]}`,
    patienceSeconds: PATIENCE_SECONDS,
  });
}

function filledIn([, ...args]: readonly string[], shop: Workshop, files: string[]): string[] {
  return args.flatMap((arg) => (arg === '{files}' ? files : [arg.replaceAll('{archive}', shop.beside())]));
}
