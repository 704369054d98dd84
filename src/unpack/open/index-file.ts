import { basename, dirname, extname, join } from 'node:path';
import { withoutExtension } from '../../../adapters/extensions.ts';
import type { Entry } from '../../base/entry.ts';
import { CrushError } from '../../base/errors.ts';
import { openFileInput } from '../../base/file-input.ts';
import { archiveId, type Index, type IndexLabel, openIndex } from '../../formats/cri.ts';
import { decodeLazily } from '../../solid/read/codecs.ts';
import { joinFiles } from './volumes/join.ts';
import { filesOf, isFile, storedAt, wholeName } from './volumes/names.ts';

export interface IndexContent {
  label: IndexLabel;
  entries: Entry[];
}

export { isFile };

/** `NAME.cri`, and `NAME.EXT.cri` for when another archive has that. */
export function indexPathsFor(path: string): [string, string] {
  const archive = wholeName(path);
  const extension = /\.[A-Z0-9]*[A-Z][A-Z0-9]*$/.test(extname(archive)) ? '.CRI' : '.cri';
  return [withoutExtension(archive) + extension, archive + extension];
}

/** Undefined if the file is missing, damaged or no index: nothing depends on an index. */
async function withIndex<T>(path: string, use: (index: Index) => Promise<T>): Promise<T | undefined> {
  if (!isFile(path)) return undefined;
  try {
    const input = openFileInput(path);
    try {
      const index = await openIndex(input, decodeLazily);
      return index && (await use(index));
    } finally {
      input.close();
    }
  } catch (error) {
    if (error instanceof CrushError) return undefined;
    throw error;
  }
}

export function readIndexLabel(path: string): Promise<IndexLabel | undefined> {
  return withIndex(path, async ({ label }) => label);
}

export function readIndex(path: string): Promise<IndexContent | undefined> {
  return withIndex(path, async ({ label, entries }) => ({ label, entries: await entries() }));
}

/** Always beside the index, whatever the label says. */
export function archiveBeside(indexPath: string, label: IndexLabel): string {
  return storedAt(join(dirname(indexPath), basename(label.archive)));
}

/** Of a volume, that of the whole set. */
export async function idOfFile(path: string): Promise<Buffer> {
  const input = joinFiles(filesOf(path));
  try {
    return await archiveId(input);
  } finally {
    input.close();
  }
}

/** The path of the first index beside the archive whose label is accepted. */
export async function findIndex(
  archive: string,
  accept: (label: IndexLabel) => boolean | Promise<boolean>,
): Promise<string | undefined> {
  for (const path of indexPathsFor(archive)) {
    const label = await readIndexLabel(path);
    if (label && (await accept(label))) return path;
  }
  return undefined;
}
