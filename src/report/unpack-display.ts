import type { ArchiveSummary, UnpackOptions, UnpackResult } from '../unpack/options.ts';
import type { Style } from './style.ts';
import { printable, printableLines, wrap } from './text.ts';
import { counted, formatCount, formatDuration, formatSize } from './units.ts';

const STREAMS = { cru: 'crushed', cru1: 'crushed as in 1994', tar: 'tar' };

function nameOf(archive: string, style: Style): string {
  return style.strong(archive === '-' ? 'standard input' : printable(archive));
}

function commentLines(comment: string | null): string[] {
  return comment ? printableLines(comment).map((line) => `  ${line}`) : [];
}

/** The archive's name and kind, and its comment. */
export function archiveHeading({ archive, archiver, stream, comment }: ArchiveSummary, style: Style): string[] {
  const kind = [
    ...(archiver === 'none' || archiver === 'cru' ? [] : [printable(archiver)]),
    stream ? STREAMS[stream] : 'plain',
  ];
  return [`${nameOf(archive, style)} (${kind.join(', ')})`, ...commentLines(comment)];
}

/** All that is shown at the end of an extraction or a test. */
export function unpackDisplay(
  result: UnpackResult,
  { test, destination }: Pick<UnpackOptions, 'test' | 'destination'>,
  style: Style,
): string[] {
  const content = `${counted(result.files, 'file')}, ${formatSize(result.bytes)},`;
  const place = destination ? ` into ${printable(destination)}` : '';
  const done = test ? `checked ${content}` : `extracted ${content}${place}`;
  const sound = !result.warnings.some((warning) => warning.level === 'error');
  const parts = [
    `${nameOf(result.archive, style)}: ${done} in ${formatDuration(result.seconds)}`,
    ...(result.skipped > 0 ? [`${formatCount(result.skipped)} skipped`] : []),
    ...(result.failed.length > 0 ? [style.alarm(`${formatCount(result.failed.length)} failed`)] : []),
    ...(!sound && result.failed.length === 0 ? [style.alarm('there were errors')] : []),
    ...(test && sound ? ['no damage found'] : []),
  ];
  return [...wrap(parts.join('; '), style.width), ...commentLines(result.comment)];
}
