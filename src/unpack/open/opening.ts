import { join } from 'node:path';
import type { Entry } from '../../base/entry.ts';
import { openFileInput } from '../../base/file-input.ts';
import { writeNewFile } from '../../base/file-output.ts';
import { type Input, type PipeInput, pipeInput, readRange } from '../../base/input.ts';
import { KiB } from '../../base/limits.ts';
import type { Chunks, Member, OpenArchive } from '../../base/member.ts';
import type { Run } from '../../base/run.ts';
import { makeWorkFolder } from '../../base/work-folder.ts';
import type { Frame } from '../../formats/cru/read-frames.ts';
import type { Summary } from '../../formats/cru/summary.ts';
import type { OpenOptions } from '../options.ts';

export const HEAD_BYTES = 64 * KiB;

/** An archive with its outer layers peeled off. */
export interface Peeled extends OpenArchive {
  archiver: string;
  stream: 'cru' | 'cru1' | 'tar' | null;
  /** Of a version 2 stream. */
  summary?: Summary | undefined;
  /** Set where its frames lie in the file as they are, so that blocks can be copied from it. */
  frames?: 'bare' | 'deflated' | undefined;
}

/** What the layers of one archive share while it is open. */
export class Opening {
  readonly options: OpenOptions & { onFrame?: ((frame: Frame) => void) | undefined };
  readonly run: Run;
  /** No content will be asked for. */
  readonly listing: boolean;
  /** Whether `undo.mjs` has been passed beside the stream. */
  sawUndo = false;
  readonly #releases: (() => unknown)[] = [];

  constructor(options: Opening['options'], run: Run, listing: boolean) {
    this.options = options;
    this.run = run;
    this.listing = listing;
  }

  onClose(release: () => unknown): void {
    this.#releases.push(release);
  }

  async close(): Promise<void> {
    for (const release of this.#releases.splice(0).reverse()) await release();
  }

  file(path: string): Input & { size: number } {
    const input = openFileInput(path);
    this.onClose(input.close);
    return input;
  }

  pipe(chunks: Chunks): PipeInput {
    const input = pipeInput(chunks);
    // Not awaited: a pipe that is waiting for its writer would hold up the end of the run.
    this.onClose(() => void input.close().catch(() => {}));
    return input;
  }

  /** The same bytes; those of a pipe are first copied to a work file. */
  async seekable(input: Input): Promise<Input> {
    if (input.size !== undefined) return input;
    const folder = await makeWorkFolder(this.run.tempDir);
    this.onClose(folder.remove);
    const path = join(folder.path, 'archive');
    await writeNewFile(path, { shownAs: path, signal: this.run.signal }, async (output) => {
      for await (const chunk of readRange(input)) await output.write(chunk);
    });
    return this.file(path);
  }

  /** Steps through an archive's members by hand; closing lets the reader clean up. */
  cursor(archive: OpenArchive, wanted: (entry: Entry) => boolean): () => Promise<Member | undefined> {
    const members = archive.members(wanted)[Symbol.asyncIterator]();
    this.onClose(() => members.return?.());
    return async () => (await members.next()).value;
  }
}

/** The archive, with more members after its own. Its comment and summary are read through, as they may come late. */
export function followedBy(archive: Peeled, more: OpenArchive['members']): Peeled {
  return Object.assign(Object.create(archive), {
    async *members(wanted: (entry: Entry) => boolean): AsyncGenerator<Member> {
      yield* archive.members(wanted);
      yield* more(wanted);
    },
  });
}

export async function drain(chunks: Chunks): Promise<void> {
  for await (const _ of chunks);
}
