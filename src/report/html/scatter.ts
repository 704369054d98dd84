import { formatSeconds } from '../row-cells.ts';
import { printable, widthOf } from '../text.ts';
import { formatCount } from '../units.ts';
import { sizeAxis, timeAxis } from './axis.ts';
import { html, type Markup } from './markup.ts';

export interface Point {
  kind: 'plain' | 'solid';
  seconds: number;
  bytes: number;
}

/** The archives of one row, which a line joins. The name goes to the last. */
export interface Series {
  name: string;
  points: Point[];
  marked?: boolean;
}

interface Box {
  left: number;
  top: number;
  right: number;
  bottom: number;
}

type Placed = Point & { x: number; y: number };

const MARGIN = { left: 62, top: 8, right: 14, bottom: 26 };
const LETTER = { width: 6.8, height: 13 };
const LONGEST_NAME = 22;
const DOT = 6;

/** It is laid out twice, for wide and for narrow screens, because names must not overlap on either. */
export function scatter(series: readonly Series[]): Markup {
  const height = series.length > 3 ? 400 : 220;
  return html`${plot(series, 'wide', 880, height)}${plot(series, 'narrow', 350, height)}`;
}

function plot(series: readonly Series[], layout: string, width: number, height: number): Markup {
  const all = series.flatMap(({ points }) => points);
  const [time, size] = [timeAxis(all.map(({ seconds }) => seconds)), sizeAxis(all.map(({ bytes }) => bytes))];
  const area = { ...MARGIN, right: width - MARGIN.right, bottom: height - MARGIN.bottom };
  const x = (seconds: number): number => area.left + time.place(seconds) * (area.right - area.left);
  const y = (bytes: number): number => area.bottom - size.place(bytes) * (area.bottom - area.top);
  const placed = series.map(({ points }) => points.map((it) => ({ ...it, x: x(it.seconds), y: y(it.bytes) })));
  const taken = placed
    .flat()
    .map((it) => ({ left: it.x - DOT, right: it.x + DOT, top: it.y - DOT, bottom: it.y + DOT }));
  const byRank = series
    .map((_, at) => at)
    .sort((a, b) => Number(series[b]!.marked ?? 0) - Number(series[a]!.marked ?? 0));
  return html`<svg class="plot ${layout}" viewBox="0 0 ${width} ${height}" role="img" aria-label="Size against time">
${size.ticks.map(
  ({ value, label }) => html`<path class="grid" d="M${area.left} ${y(value)}H${area.right}"/>
<text class="tick" x="${area.left - 8}" y="${y(value) + 4}" text-anchor="end">${label}</text>`,
)}
${time.ticks.map(
  ({ value, label }) => html`<path class="grid" d="M${x(value)} ${area.top}V${area.bottom}"/>
<text class="tick" x="${x(value)}" y="${height - 8}" text-anchor="middle">${label}</text>`,
)}
<path class="axis" d="M${area.left} ${area.top}V${area.bottom}H${area.right}"/>
${placed.map(([from, to]) => from && to && html`<path class="link" d="M${from.x} ${from.y}L${to.x} ${to.y}"/>`)}
${series.map((each, at) => placed[at]!.map((point) => dot(point, each)))}
${byRank.map((at) => nameBeside(placed[at]!.at(-1)!, series[at]!, taken, area))}
${placed.map(([from, to], at) => from && to && isFar(from, to) && nameBeside(from, { ...series[at]!, marked: false }, taken, area))}</svg>`;
}

/** Such a plain point is named as well: its line is too long to follow. */
function isFar(from: Placed, to: Placed): boolean {
  return Math.hypot(from.x - to.x, from.y - to.y) > 150;
}

function dot({ kind, x, y, bytes, seconds }: Placed, { name }: Series): Markup {
  const title = html`<title>${name}, ${kind}: ${formatCount(bytes)} bytes, ${formatSeconds(seconds)}</title>`;
  return html`<circle class="${kind}" cx="${x}" cy="${y}" r="${kind === 'solid' ? 5 : 4}">${title}</circle>`;
}

/** In the first free place around the point. With none it is left to the point's tooltip. */
function nameBeside({ x, y }: Placed, { name, marked }: Series, taken: Box[], area: Box): Markup | undefined {
  const letters = [...printable(name)];
  const text = letters.length > LONGEST_NAME ? `…${letters.slice(1 - LONGEST_NAME).join('')}` : letters.join('');
  const width = widthOf(text) * LETTER.width;
  const [above, level, below] = [y - DOT - LETTER.height, y - LETTER.height / 2, y + DOT];
  const [after, centred, before] = [x + DOT + 2, x - width / 2, x - DOT - 2 - width];
  const box = (
    [
      [after, level],
      [before, level],
      [centred, below],
      [centred, above],
      [x + 3, below],
      [x - 3 - width, below],
      [x + 3, above],
      [x - 3 - width, above],
    ] as const
  )
    .map(([left, top]) => ({ left, top, right: left + width, bottom: top + LETTER.height }))
    .find((place) => within(place, area) && !taken.some((other) => overlap(place, other)));
  if (!box) return undefined;
  taken.push(box);
  const [anchor, at] = box.left > x ? ['start', box.left] : box.right < x ? ['end', box.right] : ['middle', x];
  return html`<text class="name${marked && ' marked'}" x="${at}" y="${box.bottom - 3}" text-anchor="${anchor}">${text}</text>`;
}

function within(box: Box, area: Box): boolean {
  return box.left >= area.left && box.right <= area.right && box.top >= area.top && box.bottom <= area.bottom;
}

function overlap(a: Box, b: Box): boolean {
  return a.left < b.right - 0.01 && b.left < a.right - 0.01 && a.top < b.bottom - 0.01 && b.top < a.bottom - 0.01;
}
