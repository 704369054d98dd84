import { CrushError } from '../../src/base/errors.ts';
import { collect } from '../../src/base/member.ts';
import { asBuffer, defineTask, ownBytes } from '../../src/base/task.ts';
import { decodeHa } from '../../src/codecs/ha/decode.ts';
import type { HaMethod } from '../../src/codecs/ha/machine.ts';

export interface PackedFile {
  packed: Uint8Array;
  method: HaMethod;
  size: number;
}

/** Decodes each file of a batch. One that is damaged gives undefined, so that the others are not lost with it. */
export default defineTask('ha-unpack', async (files: PackedFile[]) => {
  const contents: (Uint8Array | undefined)[] = [];
  for (const { packed, method, size } of files) {
    try {
      contents.push(ownBytes(await collect(decodeHa([asBuffer(packed)], method, size))));
    } catch (error) {
      if (!(error instanceof CrushError)) throw error;
      contents.push(undefined);
    }
  }
  return contents;
});
