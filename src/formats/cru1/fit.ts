import { isAscii, isUtf8 } from 'node:buffer';
import { encodeText } from '../../base/code-pages.ts';
import type { Entry } from '../../base/entry.ts';
import { HEADER_BYTES } from './directory.ts';

export interface Misfit {
  path: string;
  why: string;
}

const MOST_PATHS = 255;
const MOST_FILES = 65_535;
const MOST_DATA = 2 ** 32 - 1 - HEADER_BYTES;
const LONGEST_FOLDER = 63;
const SHORT_NAME = /^[^\0- "*+,./:;<=>?[\\\]|\x7f]{1,8}(\.[^\0- "*+,./:;<=>?[\\\]|\x7f]{1,3})?$/;
const DOS_DEVICE = /^(CON|PRN|AUX|NUL|CLOCK\$|(COM|LPT)[1-9])(\.|$)/i;

/** Every entry that the 1994 stream cannot hold, and why. A folder is implied by its files, so an empty one is lost. */
export function cru1Misfits(entries: readonly Entry[]): Misfit[] {
  const parents = new Set(entries.flatMap(({ path }) => foldersAbove(path)));
  const taken = new Map([...parents].map((path) => [path.toUpperCase(), path]));
  const paths = new Set<string>();
  let files = 0;
  let data = 0;
  const fileMisfit = ({ path, size }: Entry): string | undefined => {
    const other = taken.get(path.toUpperCase());
    if (other !== undefined) return `DOS cannot tell it from "${other}"`;
    taken.set(path.toUpperCase(), path);
    const folder = folderOf(path);
    if (folder && !paths.has(folder) && paths.size === MOST_PATHS) return 'the stream holds at most 255 folders';
    if (files === MOST_FILES) return 'the stream holds at most 65,535 files';
    if (data + size > MOST_DATA) return 'the stream holds less than 4 GiB';
    if (folder) paths.add(folder);
    files++;
    data += size;
    return undefined;
  };
  const misfit = (entry: Entry): string | undefined => {
    if (entry.type === 'file') return nameMisfit(entry.path) ?? fileMisfit(entry);
    if (entry.type === 'folder') return parents.has(entry.path) ? undefined : 'it is an empty folder';
    return entry.type.endsWith('link') ? 'it is a link' : 'it is not a regular file';
  };
  return entries.flatMap((entry) => {
    const why = misfit(entry);
    return why ? [{ path: entry.path, why }] : [];
  });
}

function nameMisfit(path: string): string | undefined {
  const parts = path.split('/');
  const long = parts.find((part) => !SHORT_NAME.test(part));
  if (long !== undefined) return `"${long}" is not an 8.3 name`;
  const device = parts.find((part) => DOS_DEVICE.test(part));
  if (device !== undefined) return `"${device}" is a device in DOS`;
  if (!parts.every(dosBytes)) return 'its name cannot be written in code page 437';
  return folderOf(path).length > LONGEST_FOLDER + 1 ? "its folder's path is longer than DOS allows" : undefined;
}

/** The text in code page 437, unless that lacks a character or a reader would take the result for UTF-8. */
export function dosBytes(text: string): Buffer | undefined {
  const utf8 = Buffer.from(text);
  if (isAscii(utf8)) return utf8;
  const bytes = encodeText(text, 'cp437');
  return bytes && !isUtf8(bytes) ? bytes : undefined;
}

/** With its closing slash; empty at the top. */
export function folderOf(path: string): string {
  return path.slice(0, path.lastIndexOf('/') + 1);
}

function foldersAbove(path: string): string[] {
  return Array.from(path.matchAll(/\//g), (slash) => path.slice(0, slash.index));
}
