import { createReadStream } from 'node:fs';
import { basename, isAbsolute, relative, resolve } from 'node:path';
import type { Entry } from '../../base/entry.ts';
import { CrushError, damaged, hasCode } from '../../base/errors.ts';
import { failureWarning, type Warning } from '../../base/events.ts';
import type { Input } from '../../base/input.ts';
import { checkLimit, LIMITS } from '../../base/limits.ts';
import type { Member } from '../../base/member.ts';
import { diskPath } from '../../base/names.ts';
import type { Run } from '../../base/run.ts';
import { archiveId } from '../../formats/cri.ts';
import { findArchive } from './find.ts';
import { findIndex, type IndexContent, isFile, readIndex } from './index-file.ts';
import { Opening, type Peeled } from './opening.ts';
import { indexOnly } from './streams.ts';
import { wholeName } from './volumes/names.ts';
import type { VolumeSet } from './volumes/open-set.ts';

export interface OpenedArchive extends Peeled {
  path: string;
  /** About how much disk its files need, where it says so. */
  declaredBytes: number | undefined;
  /** False for a pipe. */
  reopenable: boolean;
  /** Of a split archive, where it can be told. */
  volumeSize: number | undefined;
  /** Whether `undo.mjs` lies beside the stream; known after the last member. */
  hasUndo(): boolean;
  close(): Promise<void>;
}

/**
 * Finds and opens any archive. To `list` is to ask for no content, so an index may serve; to `verify` is to trust
 * nothing but the archive. Damage that belongs to no member is told to `run.warn`.
 */
export async function openArchive(
  options: Opening['options'],
  run: Run,
  purpose: 'list' | 'read' | 'verify',
): Promise<OpenedArchive> {
  const path = options.archive === '-' ? '-' : await findArchive(options.archive, options.cwd);
  const whole = wholeName(path);
  let volumes: VolumeSet | undefined;
  const named = new Set<string>();
  let hurt = false;
  const warn = (warning: Warning): void => {
    hurt ||= warning.level === 'error';
    if (warning.path !== undefined) named.add(warning.path);
    run.warn(warning);
    if (hurt) volumes?.explain();
  };
  const opening = new Opening(options, { ...run, warn }, purpose === 'list');
  try {
    if (whole !== path) volumes = await (await import('./volumes/open-set.ts')).openVolumeSet(whole, opening);
    const input = volumes?.input ?? openInput(path, opening);
    const archive =
      (await fromIndex(whole, input, purpose)) ?? (await (await import('./detect.ts')).detect(input, whole, opening));
    const reopenable = input.size !== undefined;
    if (reopenable && purpose === 'read') await missStream(whole, archive, run);
    async function* members(wanted: (entry: Entry) => boolean): AsyncGenerator<Member> {
      const stored = archive.members(wanted);
      let count = 0;
      for await (const member of volumes?.watch(stored) ?? stored) {
        // For the formats that declare neither in advance.
        checkLimit(++count, LIMITS.entries, 'the number of entries');
        checkLimit(member.entry.path.length, LIMITS.nameBytes, 'the length of a name');
        if (archive.summary) named.add(member.entry.path);
        yield member;
      }
      if (hurt && reopenable && purpose === 'read' && archive.summary) await nameLost(whole, named, wanted, run);
    }
    const shown = path === '-' || isAbsolute(options.archive) ? path : relative(resolve(options.cwd ?? ''), path);
    const own = {
      path: shown,
      declaredBytes: archive.summary?.diskBytes,
      reopenable,
      volumeSize: volumes?.volumeSize,
      hasUndo: () => opening.sawUndo,
      members,
      close: () => opening.close(),
    };
    return Object.assign(Object.create(archive), own);
  } catch (error) {
    await opening.close();
    if (hasCode(error, 'DAMAGED', 'TRUNCATED', 'NOT_AN_ARCHIVE')) volumes?.explain();
    throw error;
  }
}

function openInput(path: string, opening: Opening): Input {
  if (path !== '-') return isFile(path) ? opening.file(path) : opening.pipe(createReadStream(diskPath(path)));
  if (opening.options.stdin) return opening.pipe(opening.options.stdin);
  throw new CrushError('BAD_OPTION', 'the archive "-" is standard input, and none was given', { hint: 'name a file' });
}

/** The listing from the file, if it is an index, or else from an index that is up to date with it. */
async function fromIndex(path: string, input: Input, purpose: string): Promise<Peeled | undefined> {
  const { size } = input;
  if (size === undefined) return undefined;
  const itself = await readIndex(path);
  if (itself && purpose !== 'list') throw indexOnly();
  if (itself || purpose !== 'list') return itself && listed(itself);
  const indexPath = await findIndex(path, async ({ id }) => id.equals(await archiveId({ ...input, size })));
  const index = indexPath === undefined ? undefined : await readIndex(indexPath);
  return index && listed(index);
}

function listed({ label, entries }: IndexContent): Peeled {
  return {
    archiver: label.archiver,
    stream: (label.stream || null) as Peeled['stream'],
    comment: label.comment || undefined,
    async *members() {
      for (const entry of entries) yield { entry, content: () => [] };
    },
  };
}

/** What a damaged stream can no longer name, as when it is cut off, its index still can. */
async function nameLost(path: string, named: Set<string>, wanted: (entry: Entry) => boolean, run: Run): Promise<void> {
  const indexPath = await findIndex(path, ({ archive }) => archive === basename(path));
  const index = indexPath === undefined ? undefined : await readIndex(indexPath);
  for (const entry of index?.entries ?? []) {
    if (named.has(entry.path) || !wanted(entry)) continue;
    run.warn(failureWarning(damaged('the index lists it, but it is lost'), entry.path));
  }
}

/** Brotli has no checksum, nor HA one of its names, so a solid archive that is damaged early can pass for a plain one. */
async function missStream(path: string, { archiver, stream }: Peeled, run: Run): Promise<void> {
  if (stream !== null || (archiver !== 'brotli' && archiver !== 'ha')) return;
  const index = await findIndex(path, (label) => label.archive === basename(path) && label.stream !== '');
  if (index === undefined) return;
  const message = `the archive is probably damaged: "${basename(index)}" says that it holds a stream, and none is found`;
  run.warn({
    level: 'warning',
    code: 'no-stream',
    message,
    hint: 'if another program has replaced it, delete the index',
  });
}
