import { PassThrough } from 'node:stream';
import { toCrushError } from '../base/errors.ts';
import { openFileInput } from '../base/file-input.ts';
import { readRange } from '../base/input.ts';
import type { Output } from '../base/output.ts';
import { type Run, throwIfAborted } from '../base/run.ts';
import { writeForm } from './contest/candidate.ts';
import { compares } from './contest/contest.ts';
import type { Produced } from './contest/produce.ts';
import type { Job } from './job.ts';
import type { PackOptions } from './options.ts';
import { readBack, verify } from './verify.ts';

/** With one candidate and an engine that never looks back, no work file is needed. */
export function flowsStraightOut(job: Job, options: PackOptions): boolean {
  const single = !compares(job, options) && options.search === undefined;
  return job.target.path === undefined && single && job.engine.kind === 'builtin' && job.target.adapter.pipes.write;
}

function send(stream: NodeJS.WritableStream, bytes: Uint8Array, signal: AbortSignal): Promise<void> {
  throwIfAborted(signal);
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener('abort', abort);
    stream.write(bytes, (error) => {
      signal.removeEventListener('abort', abort);
      if (error) reject(toCrushError(error, 'write the archive to standard output'));
      else resolve();
    });
  });
}

/** Writes the solid archive as it is made, and reads a copy back as it passes. */
export async function streamOut(job: Job, options: PackOptions, run: Run): Promise<Produced> {
  const copy = options.verify === false ? undefined : new PassThrough();
  const reading =
    copy && readBack({ archive: '-', stdin: copy, archiver: job.target.adapter.name }, { advance: () => {} }, run);
  const readerLeft = new AbortController();
  const settled = reading?.then(
    () => readerLeft.abort(),
    () => readerLeft.abort(),
  );
  const output: Output & { position: number } = {
    position: 0,
    seekable: false,
    async write(bytes) {
      output.position += bytes.length;
      await send(options.stdout as NodeJS.WritableStream, bytes, run.signal);
      // A reader that has failed takes no more; its failure is told at the end.
      if (copy) await send(copy, bytes, readerLeft.signal).catch(() => {});
    },
    patch: () => Promise.reject(new RangeError('a pipe cannot be patched')),
  };
  copy?.on('error', () => {});
  const written = await writeForm('solid', job, output, run).finally(async () => {
    copy?.end();
    await settled;
  });
  if (reading) await verify(written, reading, job, run);
  return {
    job,
    winner: { ...written, path: '-' },
    solidBytes: written.bytes,
    plainBytes: null,
    stages: written.stages,
  };
}

export async function copyOut(path: string, stdout: NodeJS.WritableStream, { signal }: Run): Promise<void> {
  const input = openFileInput(path);
  try {
    for await (const chunk of readRange(input)) await send(stdout, chunk, signal);
  } finally {
    input.close();
  }
}
