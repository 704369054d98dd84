import type { Progress } from '../base/events.ts';
import { drawBar } from './bars.ts';
import type { Style } from './style.ts';
import { alignLeft } from './text.ts';
import { counted, formatDuration, formatSize } from './units.ts';

const LABELS: Record<Progress['stage'], string> = {
  select: 'Finding',
  scan: 'Reading',
  pack: 'Packing',
  verify: 'Checking',
  extract: 'Unpacking',
};
/** Room for the label, the percentage, the rate and the time left, so that the bar keeps its length. */
const TEXT_WIDTH = 48;

/** `seconds` is how long the stage has run. The line leaves the last column free, where a terminal would wrap. */
export function progressLine({ stage, done, total }: Progress, seconds: number, style: Style): string {
  const label = LABELS[stage];
  if (stage === 'select') return statusLine([label, counted(done, 'file')], style.width);
  const moving = done > 0 && seconds > 0;
  const waited = seconds >= 1 ? [`${formatDuration(seconds)} so far`] : [];
  const rate = moving ? [`${formatSize(done / seconds)}/s`] : waited;
  if (!total) return statusLine([label, formatSize(done), ...rate], style.width);

  const fraction = Math.min(done / total, 1);
  // Less than a hundredth says too little about the rest.
  const left =
    moving && fraction >= 0.01 && fraction < 1 ? [`${formatDuration(seconds / fraction - seconds)} left`] : [];
  const figures = [`${Math.floor(fraction * 100)}%`.padStart(4), ...rate, ...left];
  const columns = Math.min(style.width - TEXT_WIDTH, 40);
  if (columns < 8) return statusLine([label, ...figures], style.width);
  const bar = drawBar(fraction, columns);
  const track = style.accent(bar) + style.faint('░'.repeat(columns - bar.length));
  return `${alignLeft(label, 9)} ${track} ${statusLine(figures, style.width - columns - 11)}`;
}

/** As many of the parts as fit on one line. */
export function statusLine(parts: readonly string[], width: number): string {
  const line = parts.join('  ');
  if (line.length < width) return line;
  return parts.length > 1 ? statusLine(parts.slice(0, -1), width) : line.slice(0, width - 1);
}
