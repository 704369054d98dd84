import { createReadStream, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { CrushError, toCrushError } from '../../base/errors.ts';
import type { Warning } from '../../base/events.ts';
import { writeNewFile } from '../../base/file-output.ts';
import type { Chunks } from '../../base/member.ts';
import { diskPath } from '../../base/names.ts';
import type { Run } from '../../base/run.ts';
import { withRun } from '../../base/session.ts';
import { makeWorkFolder, WORK_PREFIX } from '../../base/work-folder.ts';
import {
  decodeIncrement,
  type Increment,
  type IncrementSummary,
  summaryOfIncrement,
} from '../../formats/incremental/increment.ts';
import { readableMembers } from '../choose.ts';
import { checkFreeSpace } from '../free-space.ts';
import { openArchive } from '../open/open.ts';
import type { UnpackOptions, UnpackResult } from '../options.ts';
import { placementOf } from '../placement.ts';
import { safePath } from '../restore/safe-path.ts';
import { unpack } from '../unpack.ts';
import { Journal } from './journal.ts';
import { type Rearranged, rearrange } from './rearrange.ts';
import { checkSequence, isApplied } from './sequence.ts';
import { Tree } from './tree.ts';

export interface ApplyOptions extends UnpackOptions {
  ignoreSequence?: boolean | undefined;
}

export interface ApplyResult extends UnpackResult, Rearranged {
  increment: IncrementSummary;
}

/** Brings the destination from the state of the archive before this one to the state of this one. */
export function applyIncrement(options: ApplyOptions): Promise<ApplyResult> {
  const started = performance.now();
  return withRun(options, async (run) => {
    checkOptions(options);
    const pipe = await pipeOf(options);
    const result = await (pipe ? applyCopy(pipe, options, run) : apply(options, run));
    return { ...result, seconds: (performance.now() - started) / 1000, warnings: run.warnings };
  });
}

function checkOptions(options: ApplyOptions): void {
  const { choices, flat, transforms, stripComponents, only, keepOldFiles, keepNewerFiles } = options;
  const refuse = (when: unknown, what: string, hint: string): void => {
    if (when)
      throw new CrushError('BAD_OPTION', `--incremental applies a whole archive, so it cannot ${what}`, { hint });
  };
  refuse(choices?.length, 'choose files', 'leave out --incremental to extract some; a destination must end in /');
  refuse(
    flat || transforms?.length || stripComponents,
    'change names',
    'leave out -i, --transform and --strip-components',
  );
  refuse(only || keepOldFiles || keepNewerFiles, 'keep older files', 'leave out -u, -a and the --keep options');
}

async function pipeOf({ archive, stdin, cwd = '' }: ApplyOptions): Promise<Chunks | undefined> {
  if (archive === '-') return stdin;
  const path = diskPath(resolve(cwd, archive));
  return statSync(path, { throwIfNoEntry: false })?.isFIFO() ? createReadStream(path) : undefined;
}

/** The archive is read more than once, which a pipe does not allow. */
async function applyCopy(pipe: Chunks, options: ApplyOptions, run: Run): Promise<ApplyResult> {
  const folder = await makeWorkFolder(run.tempDir);
  try {
    const archive = join(folder.path, 'crush');
    await writeNewFile(archive, { shownAs: archive, signal: run.signal }, async (output) => {
      for await (const chunk of pipe) await output.write(chunk);
    });
    return { ...(await apply({ ...options, archive }, run)), archive: options.archive };
  } finally {
    folder.remove();
  }
}

async function apply(options: ApplyOptions, run: Run): Promise<ApplyResult> {
  const { increment, diskBytes } = await readIncrement(options, run);
  const tree = new Tree(resolve(options.cwd ?? '', options.destination ?? ''), await placementOf(options));
  try {
    const journal = new Journal(increment, tree);
    if (!journal.isOpen && !options.ignoreSequence) {
      journal.refuseOthers();
      checkSequence(increment, tree);
    }
    const shared = { ...options, pool: run.pool, onWarning: run.warn, incremental: true };
    if (increment.deletions.length + increment.renames.length > 0) await refuseDamage(shared);
    checkFreeSpace(tree.root, diskBytes);
    // To swap two folders a second time would be to swap them back.
    journal.open(increment.renames.length > 0 && isApplied(increment, tree));
    const rearranged = await rearrange(increment, tree, journal, run);
    const result = await unpack({ ...shared, overwrite: true });
    if (!result.warnings.some(isError)) journal.close();
    return { ...result, ...rearranged, increment: summaryOfIncrement(increment) };
  } catch (error) {
    throw toCrushError(error, `work in "${options.destination ?? '.'}"`);
  }
}

function isError({ level }: Warning): boolean {
  return level === 'error';
}

async function readIncrement(options: ApplyOptions, run: Run): Promise<{ increment: Increment; diskBytes: number }> {
  // Damage is told when the files are read.
  const quiet = { ...run, warn: () => {} };
  const archive = await openArchive(options, quiet, 'verify');
  try {
    // With its first copy lost, the summary comes after the last member.
    if (archive.stream === 'cru' && !archive.summary)
      for await (const _ of readableMembers(archive, () => false, quiet));
    const { summary } = archive;
    if (summary?.increment)
      return { increment: checked(decodeIncrement(summary.increment)), diskBytes: summary.diskBytes };
    const hint = 'leave out --incremental to extract its files';
    if (archive.stream === 'cru' && !summary)
      throw new CrushError('DAMAGED', 'the archive is damaged: its summary is lost', { hint });
    throw new CrushError('BAD_OPTION', `"${options.archive}" was not made with --snapshot`, { hint });
  } finally {
    await archive.close();
  }
}

/** crush writes only tidy relative paths here, so any other is refused, and the archive with it. */
function checked(increment: Increment): Increment {
  const { deletions, renames, trail, changes } = increment;
  const paths = [
    ...[...deletions, ...renames, ...trail, ...changes].map(({ path }) => path),
    ...renames.map(({ to }) => to),
  ];
  const unsafe = paths.find((path) => !isTidy(path));
  if (unsafe === undefined) return increment;
  throw new CrushError('UNSAFE_PATH', `the archive was not applied: it records the unsafe path "${unsafe}"`, {
    hint: 'leave out --incremental to extract its files',
    path: unsafe,
  });
}

function isTidy(path: string): boolean {
  try {
    return path !== '' && !path.startsWith(WORK_PREFIX) && safePath(path, 'unix').path === path;
  } catch {
    return false;
  }
}

/** Nothing is deleted on the word of an archive that cannot give what is to take its place. */
async function refuseDamage(options: UnpackOptions): Promise<void> {
  const onWarning = (warning: Warning): void => void (isError(warning) && options.onWarning?.(warning));
  const { warnings } = await unpack({ ...options, test: true, onEntry: undefined, onWarning });
  if (!warnings.some(isError)) return;
  throw new CrushError('DAMAGED', 'the archive is damaged, so it was not applied, and nothing was changed', {
    hint: 'try another copy of it, or leave out --incremental to extract what is left',
  });
}
