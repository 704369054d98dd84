import { appendFileSync, closeSync, fstatSync, openSync } from 'node:fs';
import { resolve } from 'node:path';
import { readFully } from '../base/descriptors.ts';
import { CrushError, toCrushError } from '../base/errors.ts';
import type { Warning } from '../base/events.ts';
import { diskPath } from '../base/names.ts';
import { publicError } from './terminal/messages.ts';

export interface LoggedRun {
  command: string;
  args: readonly string[];
  archive: string | undefined;
  status: number;
  /** What `--json` would print. */
  outcome: object | undefined;
  error: CrushError | undefined;
  warnings: readonly Warning[];
}

const HEAD_BYTES = 512;

/** Makes sure, before the work, that the line can be added, and to a file of text. */
export function checkLog(file: string, archive?: string): void {
  if (archive !== undefined && resolve(archive) === resolve(file)) throw noLog(file, 'it is the archive');
  withLog(file, (descriptor) => {
    const head = Buffer.alloc(Math.min(HEAD_BYTES, fstatSync(descriptor).size));
    readFully(descriptor, head, 0);
    if (head.includes(0)) throw noLog(file, 'it is not text');
  });
}

function noLog(file: string, why: string): CrushError {
  return new CrushError('BAD_OPTION', `"${file}" cannot be the log: ${why}`, { hint: 'give --log a file of its own' });
}

/** One write, so that runs which share a log do not mix their lines. */
export function appendToLog(file: string, run: LoggedRun): void {
  checkLog(file, run.archive);
  const { command, args, archive = null, status, outcome = {}, error, warnings } = run;
  const line = JSON.stringify({
    time: new Date(performance.timeOrigin).toJSON(),
    command,
    arguments: args,
    status,
    archive,
    // Listings and tables would swell the line.
    ...Object.fromEntries(Object.entries(outcome).filter(([, value]) => !Array.isArray(value))),
    seconds: performance.now() / 1000,
    error: error ? publicError(error) : null,
    warnings,
  });
  withLog(file, (descriptor) => appendFileSync(descriptor, `${endsInMidLine(descriptor) ? '\n' : ''}${line}\n`));
}

/** As after a run that found the disk full. */
function endsInMidLine(descriptor: number): boolean {
  const { size } = fstatSync(descriptor);
  const last = Buffer.alloc(1);
  return size > 0 && readFully(descriptor, last, size - 1) === 1 && last[0] !== 0x0a;
}

function withLog(file: string, use: (descriptor: number) => void): void {
  try {
    const descriptor = openSync(diskPath(file), 'a+');
    try {
      use(descriptor);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw toCrushError(error, `write the log "${file}"`, file);
  }
}
