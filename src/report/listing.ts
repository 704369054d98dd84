import type { Entry } from '../base/entry.ts';
import type { Style } from './style.ts';
import { printable } from './text.ts';
import { counted, formatCount, formatMoment } from './units.ts';

const SHORTEST_NAME = 16;

/** As `ls -F` marks a folder, and `tar -tv` a link. */
export function entryName({ path, type, target = '' }: Entry): string {
  if (type === 'folder') return `${printable(path)}/`;
  if (type === 'symlink') return printable(`${path} -> ${target}`);
  if (type === 'hardlink') return printable(`${path} link to ${target}`);
  return printable(type === 'file' ? path : `${path} (${type})`);
}

/** Size, time and name, line by line because there may be millions. Names are never cut short. */
export function* listing(entries: readonly Entry[], style: Style): Generator<string> {
  const largest = entries.reduce((most, entry) => Math.max(most, entry.size), 0);
  const sizeWidth = Math.max(formatCount(largest).length, 'Size'.length);
  const timeWidth = formatMoment(0n, style.clock24).length;
  const timeFits = sizeWidth + timeWidth + 4 + SHORTEST_NAME <= style.width;
  const line = (size: string, time: string, name: string): string =>
    `${size.padStart(sizeWidth)}  ${timeFits ? `${time.padEnd(timeWidth)}  ` : ''}${name}`;

  yield style.strong(line('Size', 'Modified', 'Name'));
  for (const entry of entries) {
    const size = entry.type === 'file' ? formatCount(entry.size) : '';
    yield line(size, formatMoment(entry.mtimeNs, style.clock24), entryName(entry));
  }
}

export function totalsOf(entries: readonly Entry[]): { files: number; bytes: number } {
  const files = entries.filter((entry) => entry.type === 'file' || entry.type === 'hardlink');
  return { files: files.length, bytes: files.reduce((sum, entry) => sum + entry.size, 0) };
}

/** "12 files, 3 folders, 1 other, 4,096 bytes". */
export function listingSummary(entries: readonly Entry[]): string {
  const { files, bytes } = totalsOf(entries);
  const folders = entries.filter((entry) => entry.type === 'folder').length;
  const others = entries.length - files - folders;
  return [
    counted(files, 'file'),
    ...(folders > 0 ? [counted(folders, 'folder')] : []),
    ...(others > 0 ? [counted(others, 'other')] : []),
    counted(bytes, 'byte'),
  ].join(', ');
}
