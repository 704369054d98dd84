import { resolve } from 'node:path';
import { extensionOf } from '../../../adapters/extensions.ts';
import type { ChangeResult } from '../../base/change-result.ts';
import type { SourceEntry } from '../../base/entry.ts';
import { hasCode } from '../../base/errors.ts';
import { byPath } from '../../base/names.ts';
import type { Run } from '../../base/run.ts';
import { withRun } from '../../base/session.ts';
import { sum } from '../../base/sum.ts';
import { storedName } from '../../select/stored-name.ts';
import type { StoredEntry } from '../../solid/manifest.ts';
import { findArchive } from '../../unpack/open/find.ts';
import { volumeName } from '../../unpack/open/volumes/names.ts';
import { archiveExists } from '../commit/commit.ts';
import { deliver } from '../commit/deliver.ts';
import { deleteStored } from '../commit/move.ts';
import type { PackOptions } from '../options.ts';
import { fitted, pack, selectEntries } from '../pack.ts';
import { spool } from '../rewrite/spool.ts';
import { expandName, resolveTarget } from '../target.ts';
import { type Changes, changesOf } from './changes.ts';
import { applyChange, type Changing, refuseStandardStreams, withChanging } from './changing.ts';

type Counts = 'added' | 'replaced' | 'removed' | 'seconds' | 'warnings';

/** What the archive holds afterwards, by stored name. */
interface Updated {
  result: Omit<ChangeResult, Counts>;
  contents: Map<string, Pick<StoredEntry, 'crc' | 'changed'> & { entry?: SourceEntry }>;
}

/** `--update`: adds the chosen files that are new or newer, and makes the archive if there is none. */
export async function update(given: PackOptions): Promise<ChangeResult> {
  const started = performance.now();
  const options = { ...given, archive: expandName(given.archive) };
  refuseStandardStreams(options);
  const path = await existingArchive(options);
  if (path === undefined) return create(options);
  return withRun(options, (run) =>
    withChanging(path, options, run, async (changing) => {
      const selected = await selectEntries([changing.target], options, run);
      const changes = changesOf(selected, changing, run);
      const updated = await (needsWriting(changes, changing) ? write(changes, changing, run) : leave(changing, run));
      const stored = changes.fresh.filter((entry) => updated.contents.has(entry.path));
      for (const entry of stored) options.onStored?.(entry);
      const deleted = options.move ? await move(selected, changes, updated, run) : undefined;
      const replaced = changes.gone.size;
      const seconds = (performance.now() - started) / 1000;
      return {
        ...updated.result,
        added: stored.length - replaced,
        replaced,
        removed: 0,
        deleted,
        seconds,
        warnings: run.warnings,
      };
    }),
  );
}

/** The one that crush would make of this name, or else the one that uncrush would find by it. */
async function existingArchive(options: PackOptions): Promise<string | undefined> {
  const own = resolveTarget({ ...options, volumeSize: undefined }).path as string;
  // These throw where the disk cannot tell: an archive that was overlooked would be replaced, not updated.
  if (archiveExists(own, options.archive)) return own;
  if (extensionOf(own) && archiveExists(volumeName(own, 1), options.archive)) return volumeName(own, 1);
  const typed = resolve(options.cwd ?? '', options.archive);
  const found = await findArchive(options.archiver === undefined ? typed : own).catch((error: unknown) => {
    if (!hasCode(error, 'NOT_FOUND')) throw error;
  });
  // `crush --update notes notes` must not take the file for its own archive.
  return !found || found === typed || /\.cri$/i.test(found) ? undefined : found;
}

async function create(options: PackOptions): Promise<ChangeResult> {
  let added = 0;
  const onStored = (entry: SourceEntry): void => {
    added++;
    options.onStored?.(entry);
  };
  return { ...(await pack({ ...options, onStored })), added, replaced: 0, removed: 0 };
}

function needsWriting({ fresh }: Changes, { old, options }: Changing): boolean {
  const comment = (options.comment ?? old.comment) || undefined;
  const undo = options.withUndo ?? old.withUndo;
  return fresh.length > 0 || comment !== old.comment || options.volumeSize !== old.volumeSize || undo !== old.withUndo;
}

async function write(changes: Changes, changing: Changing, run: Run): Promise<Updated> {
  const { made, result } = await applyChange(changing, changes, run);
  return { result, contents: made.winner.manifest.stored };
}

/** Nothing is new, but the user is still told of damage, and `-m` and `--copy-to` still need a sound archive. */
async function leave({ old, target, place, options, agreed }: Changing, run: Run): Promise<Updated> {
  const entries = [...old.entries.values()].sort(byPath);
  const read = await spool(old, () => false, run.tempDir, options, fitted(run, entries, options));
  const about = { archiver: target.adapter.name, stream: old.stream ?? '', comment: old.comment, reproducible: false };
  const committed = { ...about, place, files: old.files, entries, volumeSize: old.volumeSize };
  const plain = old.stream === null;
  return {
    contents: new Map(entries.map(({ path }) => [path, { crc: read.get(path)?.crc ?? 0, changed: false }])),
    result: {
      archive: target.name,
      archiver: target.adapter.name,
      engine: 'builtin',
      stream: target.stream,
      kept: 'existing',
      files: sum(entries, ({ type }) => Number(type === 'file' || type === 'hardlink')),
      originalBytes: sum(entries, ({ size }) => size),
      archiveBytes: old.bytes,
      solidBytes: plain ? null : old.bytes,
      plainBytes: plain ? old.bytes : null,
      ...(await deliver(committed, agreed, options, run)),
    },
  };
}

/** Deletes what was stored now, and what the archive held already, if its content still matches that. */
function move(
  selected: SourceEntry[],
  { fresh, held, older }: Changes,
  { contents }: Updated,
  run: Run,
): Promise<number> {
  const contentOf = (path: string): ReturnType<typeof contents.get> => {
    const own = contents.get(path);
    return own?.entry?.type === 'hardlink' ? contents.get(own.entry.target ?? '') : own;
  };
  const storedAs = new Map(fresh.map(({ path }) => [storedName(path), path]));
  const stored = new Map<string, StoredEntry>();
  // Each name is checked against its own content, whatever it is linked to in the archive.
  const entries = selected.map(
    (entry): SourceEntry => (entry.type === 'hardlink' ? { ...entry, type: 'file', size: entry.stamp.size } : entry),
  );
  const keep = ({ path, type }: SourceEntry, why: string): void => {
    if (type !== 'folder') run.warn({ level: 'warning', code: 'not-deleted', message: `kept "${path}": ${why}`, path });
  };
  for (const entry of older) keep(entry, 'the archive holds a later version');
  for (const entry of entries) {
    const holder = held.get(entry.path);
    const path = holder?.path ?? storedAs.get(entry.path);
    const content = path === undefined ? undefined : contentOf(path);
    if (entry.type === 'file' && holder?.mode !== undefined && holder.mode !== entry.mode) {
      keep(entry, 'the archive holds it with another mode');
    } else if (content) {
      stored.set(entry.path, { entry, crc: content.crc, changed: content.changed });
    }
  }
  return deleteStored(entries, stored, run);
}
