import { wholeSeconds } from '../base/entry.ts';

const SIZE_UNITS = ['KiB', 'MiB', 'GiB', 'TiB', 'PiB'];

/** With commas. `toLocaleString` would cost start-up time, and differ between machines. */
export function formatCount(count: number): string {
  return String(Math.round(count)).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** "1 file", "2,048 files". */
export function counted(count: number, one: string, many = `${one}s`): string {
  return `${formatCount(count)} ${count === 1 ? one : many}`;
}

/** To three figures: "980 B", "1.25 MiB". */
export function formatSize(bytes: number): string {
  if (bytes < 999.5) return `${Math.round(bytes)} B`;
  let value = bytes / 1024;
  let unit = 0;
  for (; value >= 999.5 && unit < SIZE_UNITS.length - 1; unit++) value /= 1024;
  return `${value.toFixed(value < 9.995 ? 2 : value < 99.95 ? 1 : 0)} ${SIZE_UNITS[unit]}`;
}

export function formatPercent(part: number, whole: number): string {
  return whole === 0 ? '-' : `${((100 * part) / whole).toFixed(1)}%`;
}

/** "0.4 s", "12 s", "3 min 5 s", "2 h 10 min". */
export function formatDuration(seconds: number): string {
  if (seconds < 9.95) return `${seconds.toFixed(1)} s`;
  const whole = Math.round(seconds);
  if (whole < 60) return `${whole} s`;
  if (whole < 3600) return `${Math.floor(whole / 60)} min ${whole % 60} s`;
  return `${Math.floor(whole / 3600)} h ${Math.floor(whole / 60) % 60} min`;
}

/** Local date and time, of a fixed width; empty if there is none. */
export function formatMoment(mtimeNs: bigint | undefined, clock24: boolean | undefined): string {
  const moment = new Date(mtimeNs === undefined ? Number.NaN : wholeSeconds(mtimeNs) * 1000);
  if (Number.isNaN(moment.getTime())) return '';
  const two = (number: number): string => String(number).padStart(2, '0');
  const date = `${moment.getFullYear()}-${two(moment.getMonth() + 1)}-${two(moment.getDate())}`;
  const hour = moment.getHours();
  if (clock24) return `${date} ${two(hour)}:${two(moment.getMinutes())}`;
  return `${date} ${two(hour % 12 || 12)}:${two(moment.getMinutes())} ${hour < 12 ? 'am' : 'pm'}`;
}
