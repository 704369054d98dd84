import { formatSize } from '../units.ts';

export interface Axis {
  /** From 0 to 1. */
  place(value: number): number;
  ticks: { value: number; label: string }[];
}

const MOST_TICKS = { time: 7, size: 10 };

/** Round values at three spacings. The closest that is not crowded is used. */
const SECONDS = [
  [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 60, 120, 300, 600, 1200, 3600, 7200, 18000],
  [0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 120, 600, 1800, 7200, 21600],
  [0.001, 0.01, 0.1, 1, 10, 60, 600, 3600, 36000],
];
const BYTES = [
  [1, 1.5, 2, 3, 4, 5, 6, 8, 10, 15, 20, 30, 40, 50, 60, 80, 100, 150, 200, 300, 400, 500, 600, 800],
  [1, 2, 5, 10, 20, 50, 100, 200, 500],
  [1, 10, 100],
].map((steps) => [0, 1, 2, 3, 4].flatMap((power) => steps.map((step) => step * 1024 ** power)));

export function timeAxis(seconds: readonly number[]): Axis {
  const label = (time: number): string =>
    time < 60 ? `${time} s` : time < 3600 ? `${time / 60} min` : `${time / 3600} h`;
  // Times that lie close together get more room, so that there are ticks to read them by.
  return logAxis(
    seconds,
    0.001,
    Math.max(...seconds) > 3 * Math.min(...seconds) ? 1.7 : 3,
    SECONDS,
    MOST_TICKS.time,
    label,
  );
}

export function sizeAxis(bytes: readonly number[]): Axis {
  return logAxis(bytes, 1, 1.2, BYTES, MOST_TICKS.size, (size) => formatSize(size).replace(/\.0+ |(\.\d)0 /, '$1 '));
}

function logAxis(
  values: readonly number[],
  least: number,
  margin: number,
  spacings: number[][],
  mostTicks: number,
  label: (value: number) => string,
): Axis {
  const log = (value: number): number => Math.log(Math.max(value, least));
  const [first, last] = [Math.min(...values.map(log)), Math.max(...values.map(log))];
  const room = Math.max(Math.log(margin), (last - first) * 0.06);
  const place = (value: number): number => (log(value) - first + room) / (last - first + 2 * room);
  const inside = spacings.map((ticks) => ticks.filter((tick) => place(tick) >= 0 && place(tick) <= 1));
  const ticks = inside.find(({ length }) => length <= mostTicks) ?? inside.at(-1) ?? [];
  return { place, ticks: ticks.map((value) => ({ value, label: label(value) })) };
}
