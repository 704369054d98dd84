import { readlinkSync, type Stats } from 'node:fs';
import type { Entry } from '../../src/base/entry.ts';
import { CrushError, toCrushError } from '../../src/base/errors.ts';
import { openFileInput } from '../../src/base/file-input.ts';
import { writeNewFile } from '../../src/base/file-output.ts';
import { type Input, readRange } from '../../src/base/input.ts';
import type { Member, OpenArchive } from '../../src/base/member.ts';
import { diskPath, nameFromBytes } from '../../src/base/names.ts';
import { breathe } from '../../src/base/run.ts';
import type { Engine, ReadSettings } from '../adapter.ts';
import { foldersOf, staysInside } from './paths.ts';
import { TREE, type Workshop, walk } from './workshop.ts';

/** Extracts an archive into a new workshop's tree. The caller removes the workshop. */
export type Extract = () => Promise<Workshop>;

/** What a built-in reader throws for a member that a program may know better. */
const BEYOND_BUILTIN = ['UNSUPPORTED', 'PROGRAM_MISSING'];

export async function* fileChunks(path: string): AsyncGenerator<Buffer> {
  const input = openFileInput(path);
  try {
    yield* readRange(input);
  } finally {
    input.close();
  }
}

export async function copyArchiveIn(input: Input, shop: Workshop, signal: AbortSignal): Promise<void> {
  const path = shop.path(shop.archive);
  await writeNewFile(path, { shownAs: path, signal }, async (output) => {
    for await (const chunk of readRange(input)) await output.write(chunk);
  });
}

/** For a format that we cannot read at all: the members are whatever the program leaves in the tree. */
export function openThroughProgram(extract: Extract, signal: AbortSignal): OpenArchive {
  return {
    async *members(): AsyncGenerator<Member> {
      const shop = await extract();
      try {
        for (const { path, stats } of extractedBy(shop)) {
          await breathe(signal);
          const entry = entryOf(path, stats, shop);
          if (entry) yield { entry, content: () => (stats.isFile() ? fileChunks(shop.path(TREE, path)) : []) };
        }
      } finally {
        shop.remove();
      }
    },
  };
}

function* extractedBy(shop: Workshop): ReturnType<typeof walk> {
  try {
    yield* walk(shop.path(TREE));
  } catch (error) {
    throw toCrushError(error, `read what ${shop.program} extracted`);
  }
}

function entryOf(path: string, stats: Stats, shop: Workshop): Entry | undefined {
  const common = { path, size: 0, mode: stats.mode & 0o7777, mtimeNs: BigInt(Math.round(stats.mtimeMs)) * 1_000_000n };
  if (stats.isFile()) return { ...common, type: 'file', size: stats.size };
  if (stats.isDirectory()) return { ...common, type: 'folder' };
  if (!stats.isSymbolicLink()) return undefined;
  return { ...common, type: 'symlink', target: nameFromBytes(readlinkSync(diskPath(shop.path(TREE, path)), 'buffer')) };
}

/**
 * The built-in reader gives the entries and all the content that it can, because it checks every checksum and writes
 * nothing. The program runs, once, when a member is beyond it.
 */
export async function openWithHelp(
  builtin: Engine,
  extract: Extract,
  input: Input,
  settings: ReadSettings,
): Promise<OpenArchive> {
  const archive = await builtin.open(input, settings);
  return {
    comment: archive.comment,
    async *members(wanted): AsyncGenerator<Member> {
      let extracted: Promise<Extracted> | undefined;
      const helped = async function* ({ entry, content }: Member): AsyncGenerator<Buffer> {
        let given = 0;
        try {
          for await (const chunk of content()) {
            given += chunk.length;
            yield chunk;
          }
        } catch (error) {
          if (given > 0 || !(error instanceof CrushError && BEYOND_BUILTIN.includes(error.code))) throw error;
          extracted ??= extractIfSafe(builtin, extract, input, settings);
          yield* fileChunks(fileFor(entry, await extracted));
        }
      };
      try {
        for await (const member of archive.members(wanted)) yield { ...member, content: () => helped(member) };
      } finally {
        (await extracted?.catch(() => undefined))?.shop.remove();
      }
    },
  };
}

interface Extracted {
  shop: Workshop;
  files: Map<string, { path: string; stats: Stats }>;
  /** Names that several members share, where it is unknown whose content was left. */
  shared: Set<string>;
}

/** Programs change the case of DOS names, and file systems the form of accents. */
function folded(path: string): string {
  return path
    .normalize()
    .toUpperCase()
    .replace(/\\/g, '/')
    .replace(/(?<=^|\/)\.?\//g, '');
}

async function extractIfSafe(builtin: Engine, extract: Extract, input: Input, run: ReadSettings): Promise<Extracted> {
  const entries: Entry[] = [];
  const listing = await builtin.open(input, { ...run, warn: () => {} });
  for await (const { entry } of listing.members(() => false)) entries.push(entry);
  const seen = new Set<string>();
  const shared = new Set<string>();
  for (const name of entries.map(({ path }) => folded(path))) (seen.has(name) ? shared : seen).add(name);
  const links = new Set(entries.filter(({ target }) => target !== undefined).map(({ path }) => folded(path)));
  for (const { path } of entries) {
    const name = folded(path);
    const throughLink = foldersOf(name).some((folder) => links.has(folder)) || (links.has(name) && shared.has(name));
    if (throughLink || !staysInside(path)) throw unsafeForProgram(path);
  }
  const shop = await extract();
  try {
    const files = [...extractedBy(shop)].filter(({ stats }) => stats.isFile());
    return { shop, shared, files: new Map(files.map((file) => [folded(file.path), file])) };
  } catch (error) {
    shop.remove();
    throw error;
  }
}

export function unsafeForProgram(name: string): CrushError {
  const why = `its member "${name}" could make a program write outside the work folder`;
  return new CrushError('UNSAFE_PATH', `only a program can extract this, but the archive is given to none: ${why}`, {
    hint: 'if you trust the archive, run the program on it yourself',
  });
}

function fileFor({ path, size }: Entry, { shop, files, shared }: Extracted): string {
  const file = files.get(folded(path));
  if (shared.has(folded(path))) throw shop.failure(`cannot keep "${path}" apart from another member of that name`);
  if (file?.stats.size !== size) throw shop.failure(`did not extract "${path}" whole`);
  return shop.path(TREE, file.path);
}
