import type { Style } from './style.ts';
import { alignLeft, alignRight, widest, widthOf } from './text.ts';
import { formatCount } from './units.ts';

export interface Bar {
  label: string;
  bytes: number;
  /** The archive that is now on disk. */
  kept?: boolean;
}

const SHORTEST_BAR = 12;
const LONGEST_BAR = 57;
const KEPT = ' kept';

/** To half a column, with the two block characters that every console font has. */
export function drawBar(fraction: number, columns: number): string {
  const halves = Math.round(Math.min(fraction, 1) * columns * 2);
  return '█'.repeat(halves >> 1) + (halves % 2 ? '▌' : '');
}

/** One line a bar, or two where the terminal is too narrow for that. */
export function barGraph(bars: readonly Bar[], style: Style): string[] {
  const labelWidth = widest(bars.map((bar) => bar.label));
  const numberWidth = widest(bars.map((bar) => formatCount(bar.bytes)));
  const room = style.width - (2 + labelWidth + 2 + 2 + numberWidth + KEPT.length);
  const stacked = room < SHORTEST_BAR;
  const columns = Math.min(stacked ? style.width : room, LONGEST_BAR);
  const most = Math.max(1, ...bars.map((bar) => bar.bytes));

  return bars.flatMap(({ label, bytes, kept }) => {
    const drawn = drawBar(bytes / most, columns) || (bytes > 0 ? '▌' : '');
    const bar = (kept ? style.accent : style.faint)(drawn);
    const number = formatCount(bytes);
    if (stacked) return [...caption(label + (kept ? `,${KEPT}` : ''), number, columns), bar];
    const size = alignRight(number, numberWidth);
    return [
      `  ${alignLeft(label, labelWidth)}  ${alignLeft(bar, columns)}  ${kept ? style.strong(size + KEPT) : size}`,
    ];
  });
}

function caption(label: string, number: string, width: number): string[] {
  const room = width - widthOf(label);
  return room > number.length ? [label + alignRight(number, room)] : [label, alignRight(number, width)];
}
