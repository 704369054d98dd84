import { collect } from '../../src/base/member.ts';
import { asBuffer, defineTask, ownBytes } from '../../src/base/task.ts';
import { encodeHa } from '../../src/codecs/ha/encode.ts';
import type { HaMethod } from '../../src/codecs/ha/machine.ts';

/** Encodes each file of a batch on its own. */
export default defineTask('ha-pack', async ({ files, method }: { files: Uint8Array[]; method: HaMethod }) => {
  const packed: Uint8Array[] = [];
  for (const file of files) {
    packed.push(file.length === 0 ? file : ownBytes(await collect(encodeHa([asBuffer(file)], method))));
  }
  return packed;
});
