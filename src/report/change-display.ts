import type { ChangeResult } from '../base/change-result.ts';
import { aftermath } from './pack-display.ts';
import type { Style } from './style.ts';
import { printable, wrap } from './text.ts';
import { counted, formatCount, formatDuration, formatSize } from './units.ts';

/** All that is shown at the end of `--update` or `--delete`. */
export function changeDisplay(result: ChangeResult, style: Style): string[] {
  const { added, replaced, removed } = result;
  const counts = Object.entries({ added, replaced, removed })
    .filter(([, count]) => count > 0)
    .map(([what, count]) => `${formatCount(count)} ${what}`);
  const change = counts.join(', ') || (result.kept === 'existing' ? 'up to date' : 'no new files');
  const content = `${counted(result.files, 'file')}, ${formatSize(result.originalBytes)}`;
  return [
    `${style.strong(printable(result.archive))}: ${change}, in ${formatDuration(result.seconds)}`,
    `It holds ${content}, in ${formatSize(result.archiveBytes)}.`,
    ...aftermath(result),
  ].flatMap((line) => wrap(line, style.width));
}
