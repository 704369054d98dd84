import { join } from 'node:path';
import { openFileInput } from '../../src/base/file-input.ts';
import { writeNewFile } from '../../src/base/file-output.ts';
import { bufferInput, type Input } from '../../src/base/input.ts';
import { MiB } from '../../src/base/limits.ts';
import type { Run } from '../../src/base/run.ts';
import { makeWorkFolder } from '../../src/base/work-folder.ts';

const IN_MEMORY = 16 * MiB;

/** Takes all the chunks, into a work file if they are many, and then lets `use` read them. */
export async function withSpool(
  chunks: AsyncGenerator<Buffer>,
  run: Run,
  use: (input: Input & { size: number }) => Promise<void>,
): Promise<void> {
  const held: Buffer[] = [];
  for (let size = 0; size <= IN_MEMORY; ) {
    const next = await chunks.next();
    if (next.done) return use({ ...bufferInput(Buffer.concat(held.splice(0))), size });
    held.push(next.value);
    size += next.value.length;
  }
  const folder = await makeWorkFolder(run.tempDir);
  try {
    const path = join(folder.path, 'member');
    await writeNewFile(path, { shownAs: path, signal: run.signal }, async (output) => {
      for (const chunk of held.splice(0)) await output.write(chunk);
      for await (const chunk of chunks) await output.write(chunk);
    });
    const input = openFileInput(path);
    await use(input).finally(input.close);
  } finally {
    folder.remove();
  }
}
