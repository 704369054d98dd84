import { rmSync } from 'node:fs';
import { dirname } from 'node:path';
import { type ChosenEngine, chooseEngine } from '../../../adapters/choose.ts';
import type { Entry, SourceEntry } from '../../base/entry.ts';
import { CrushError, toCrushError } from '../../base/errors.ts';
import { byPath, diskPath } from '../../base/names.ts';
import type { Run } from '../../base/run.ts';
import { makeWorkFolder } from '../../base/work-folder.ts';
import { relinkHardLinks } from '../../select/hard-links.ts';
import type { StoredEntry } from '../../solid/manifest.ts';
import { ownIndexes } from '../commit/write-index.ts';
import type { Rewriting } from '../contest/candidate.ts';
import { packingOf } from '../contest/solid-form.ts';
import { engineFor } from '../engine.ts';
import { makeRecipe, type Recipe } from '../job.ts';
import { type Made, makeArchive } from '../make-archive.ts';
import type { PackOptions } from '../options.ts';
import { fitted } from '../pack.ts';
import type { Target } from '../target.ts';
import { type EditedBlock, editBlocks } from './edit-blocks.ts';
import { refuseLosses, withDosMode } from './fit.ts';
import type { OldArchive } from './old-archive.ts';
import { type OldZip, openOldZip } from './old-zip.ts';
import { type OldContent, spool } from './spool.ts';
import { type Survivor, survivorsOf } from './survivors.ts';
import { earlierBlocks } from './thin-blocks.ts';

/** How a new archive is to be made of an old one. */
export interface Rewrite {
  old: OldArchive;
  target: Target;
  plain: boolean;
  /** Paths of the old archive that are deleted or replaced. */
  gone: ReadonlySet<string>;
  /** From the disk. */
  fresh: SourceEntry[];
  /** Whether compressed data is copied where it can be. */
  copies: boolean;
  /** What the new stream takes over from the old one's summary. */
  summary?: Partial<Recipe['summary']> | undefined;
  /** The files that may be replaced. */
  agreed: readonly string[];
  /** Unless it is true, the new archive is not kept. */
  approve(made: Made): boolean;
}

/** What is taken over without being compressed again. */
interface Copied {
  blocks: EditedBlock[] | undefined;
  /** The paths in those blocks. */
  inBlocks: Set<string>;
  zip: OldZip | undefined;
}

/** Makes the new archive, matches it with the disk and with what the old one gave, and commits it. */
export async function rewrite(job: Rewrite, options: PackOptions, given: Run): Promise<Made> {
  const { old, target, agreed } = job;
  const run = fitted(given, [...old.entries.values(), ...job.fresh], options);
  const engine = await chooseEngine(target.adapter, options.engine ?? 'auto', 'write');
  const survivors = survivorsOf(old.entries, job.gone);
  const zip = old.archiver === 'zip' && old.stream === null ? await openOldZip(old, options.encoding) : undefined;
  try {
    const copied = whatIsCopied(job, engine, survivors, zip);
    const repacked = [...survivors.values()].filter(({ entry }) => !copied.inBlocks.has(entry.path));
    const needed = new Set(repacked.map(({ holder }) => holder).filter((path) => !copied.zip?.has(path)));
    const folder = await makeWorkFolder(options.tempDir === undefined ? dirname(target.path as string) : run.tempDir);
    try {
      const contents = await spool(old, (path) => needed.has(path), folder.path, options, {
        ...run,
        tempDir: folder.path,
      });
      const recipe = await recipeOf(job, survivors, copied, contents, options);
      await refuseLosses(recipe, target, await engineFor(recipe, target, options), job.plain);
      const approve = async (made: Made): Promise<boolean> => {
        checkNothingLost(job, survivors, contents, made.winner.manifest);
        // Windows cannot replace a file that is open.
        zip?.close();
        await old.close();
        old.checkUnchanged();
        return job.approve(made);
      };
      return await makeArchive({ recipe, targets: [target], agreed, approve }, options, run);
    } finally {
      folder.remove();
    }
  } finally {
    zip?.close();
  }
}

function whatIsCopied(
  job: Rewrite,
  engine: ChosenEngine,
  survivors: Map<string, Survivor>,
  zip: OldZip | undefined,
): Copied {
  const { old, target, fresh, copies } = job;
  const deflated = packingOf({ target, engine }) === 'deflated';
  if (!copies || old.frames !== (deflated ? 'deflated' : 'bare')) {
    return { blocks: undefined, inBlocks: new Set(), zip: copies && deflated ? zip : undefined };
  }
  const renewed = fresh.filter(({ path, type }) => type === 'folder' && old.entries.get(path)?.type === 'folder');
  const blocks = editBlocks(old.blocks, survivors, new Map(renewed.map((entry) => [entry.path, entry])));
  const paths = blocks.flatMap(({ directory }) => directory.entries.map(({ entry }) => entry.path));
  return { blocks, inBlocks: new Set(paths), zip: undefined };
}

/** No disk has this number, so the old archive's files cannot be taken for hard links to new ones. */
const OLD_FILE_SYSTEM = -1n;
const NO_CONTENT: OldContent = { crc: 0, source: '', stamp: { size: 0, mtimeNs: 0n, ctimeNs: 0n, inode: 0n } };

async function recipeOf(
  job: Rewrite,
  survivors: Map<string, Survivor>,
  { blocks, inBlocks, zip }: Copied,
  contents: Map<string, OldContent>,
  options: PackOptions,
): Promise<Recipe & Rewriting> {
  const { old, plain, fresh, target } = job;
  const stored: StoredEntry[] = [];
  const repacked: SourceEntry[] = [];
  const numbers = new Map([...contents.keys()].map((path, number) => [path, BigInt(number)]));
  const stamps = new Map<string, OldContent['stamp']>();
  for (const { entry, holder } of survivors.values()) {
    const { crc, source, stamp } = contents.get(holder) ?? NO_CONTENT;
    const sourced = { ...entry, source, stamp };
    if (inBlocks.has(entry.path)) {
      stored.push({ entry: sourced, crc: entry.type === 'file' ? crc : 0, changed: false });
      continue;
    }
    const inode = numbers.get(holder);
    stamps.set(entry.path, stamp);
    repacked.push(
      inode === undefined ? sourced : { ...sourced, stamp: { ...stamp, inode, fileSystem: OLD_FILE_SYSTEM } },
    );
  }
  for (const entry of fresh) if (inBlocks.has(entry.path)) stored.push({ entry, crc: 0, changed: false });
  const all = [...repacked, ...fresh.filter(({ path }) => !inBlocks.has(path))];
  // A plain ZIP keeps its order, on which some of its readers depend. Elsewhere a link must follow its file.
  const ordered = zip ? inOldOrder(all, old.entries) : relinkHardLinks(all.sort(byPath));
  const exact = !plain && target.stream !== 'tar';
  const entries = ordered
    .map((entry) => ({ ...entry, stamp: stamps.get(entry.path) ?? entry.stamp }))
    .map((entry) => (exact ? entry : withDosMode(entry)));
  const withUndo = !plain && target.adapter.holds === 'members' && (options.withUndo ?? old.withUndo);
  const recipe = await makeRecipe(entries, { ...options, withUndo, comment: options.comment ?? old.comment });
  return {
    ...recipe,
    summary: { ...recipe.summary, ...job.summary },
    only: plain ? 'plain' : 'solid',
    earlier: blocks && { ...earlierBlocks(blocks, old.frames === 'deflated'), stored },
    copyOf:
      zip &&
      ((entry) =>
        zip.has(entry.path) && entry.type === 'file' && survivors.has(entry.path)
          ? { member: zip.memberOf(entry), crc: (contents.get(entry.path) as OldContent).crc }
          : undefined),
  };
}

function inOldOrder(entries: SourceEntry[], old: Map<string, Entry>): SourceEntry[] {
  const ranks = new Map([...old.keys()].map((path, rank) => [path, rank]));
  return entries.sort((a, b) => (ranks.get(a.path) ?? old.size) - (ranks.get(b.path) ?? old.size));
}

/** The new archive has been matched with `stored`; this matches `stored` with the old one. */
function checkNothingLost(
  { fresh, gone }: Rewrite,
  survivors: Map<string, Survivor>,
  contents: Map<string, OldContent>,
  { stored, warnings }: Made['winner']['manifest'],
): void {
  const hint = 'the archive was left as it is';
  const why = (lost: string): string =>
    warnings.map(({ path, message }) => (path === lost ? ` (${message})` : '')).join('');
  for (const [path, { holder }] of survivors) {
    const own = stored.get(path);
    const found = own?.entry.type === 'hardlink' ? stored.get(own.entry.target ?? '') : own;
    const { crc, stamp } = contents.get(holder) ?? NO_CONTENT;
    if (found?.crc === crc && found.entry.size === stamp.size) continue;
    throw new CrushError('VERIFY_FAILED', `"${path}" did not come through from the old archive${why(path)}`, {
      hint,
      path,
    });
  }
  const lost = fresh.find(({ path }) => gone.has(path) && (!stored.has(path) || stored.get(path)?.unread));
  if (!lost) return;
  const message = `"${lost.path}" could not be read, and its older copy would be lost${why(lost.path)}`;
  throw new CrushError('SOURCE_CHANGED', message, { hint });
}

/** An index that is not made again would go on naming files that are gone. */
export async function removeIndexes(archive: string): Promise<void> {
  for (const path of await ownIndexes(archive)) {
    try {
      rmSync(diskPath(path));
    } catch (error) {
      throw toCrushError(error, `remove the stale index "${path}"`);
    }
  }
}
