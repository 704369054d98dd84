import { basename, join } from 'node:path';
import { CrushError } from '../../base/errors.ts';
import { writeNewFile } from '../../base/file-output.ts';
import { type Input, readRange } from '../../base/input.ts';
import { breathe, type Run } from '../../base/run.ts';
import { joinFiles } from '../../unpack/open/volumes/join.ts';
import { MOST_VOLUMES, volumeName } from '../../unpack/open/volumes/names.ts';

export interface Staging {
  /** A work folder on the disk where the archive is to be. */
  folder: string;
  /** The archive's, as the user would write it. */
  name: string;
  volumeSize: number | undefined;
  verify: boolean;
}

/** Copies an archive that has been read back, whole or cut into volumes, and compares every byte of the result. */
export async function stageCopy(sources: readonly string[], staging: Staging, run: Run): Promise<string[]> {
  const input = joinFiles(sources);
  try {
    const files = await writePieces(input, staging, run);
    if (staging.verify) await compare(input, files, staging.name, run);
    return files;
  } finally {
    input.close();
  }
}

async function writePieces(input: Input & { size: number }, staging: Staging, { signal }: Run): Promise<string[]> {
  const { folder, name, volumeSize } = staging;
  const step = volumeSize ?? Math.max(input.size, 1);
  const count = Math.max(1, Math.ceil(input.size / step));
  if (count > MOST_VOLUMES) {
    throw new CrushError('LIMIT', `the archive would need ${count} volumes, over the limit of ${MOST_VOLUMES}`, {
      hint: 'give a larger --volume-size',
    });
  }
  const files: string[] = [];
  for (let at = 0; at < count; at++) {
    const shownAs = volumeSize === undefined ? name : volumeName(name, at + 1);
    const path = join(folder, basename(shownAs));
    await writeNewFile(path, { shownAs, signal }, async (output) => {
      const chunks = readRange(input, at * step, Math.min(step, input.size - at * step));
      for await (const chunk of chunks) await output.write(chunk);
    });
    files.push(path);
  }
  return files;
}

async function compare(input: Input, files: string[], name: string, { signal }: Run): Promise<void> {
  const copy = joinFiles(files);
  try {
    let same = copy.size === input.size;
    let position = 0;
    for await (const chunk of readRange(copy)) {
      await breathe(signal);
      same &&= chunk.equals(await input.read(position, chunk.length));
      position += chunk.length;
    }
    if (same && position === input.size) return;
  } finally {
    copy.close();
  }
  throw new CrushError('VERIFY_FAILED', `"${name}" failed its read-back: it differs from what was written`, {
    hint: 'it was not kept, and your files are untouched; check the disk',
  });
}
