// Markdown tables whose figures stand beside their targets.
import { Missing } from './programs.mjs';

export const tally = { met: 0, missed: 0, failed: 0 };

export const bytes = (count) => count?.toLocaleString('en-US') ?? '-';
export const seconds = (time) => time.toFixed(time < 10 ? 2 : 1);
export const ratio = (value) => value.toFixed(3);
export const percent = (share) => `${(100 * share).toFixed(1)}%`;

function verdict(shown, target, met) {
  tally[met ? 'met' : 'missed']++;
  return `${shown} (${target}: ${met ? 'met' : '**missed**'})`;
}

/** Without a limit, just the figure. */
export function atMost(value, limit, show = ratio) {
  return limit === undefined ? show(value) : verdict(show(value), `≤ ${show(limit)}`, value <= limit);
}

export function atLeast(value, limit, show = ratio) {
  return limit === undefined ? show(value) : verdict(show(value), `≥ ${show(limit)}`, value >= limit);
}

/** Undefined if a program that it needs is not installed. */
export function ifInstalled(measurement) {
  return measurement.catch((error) => {
    if (!(error instanceof Missing)) throw error;
  });
}

/** Like Promise.all, but leaves nothing running behind a failure. */
export async function all(...promises) {
  await Promise.allSettled(promises);
  return Promise.all(promises);
}

/** The labels, then the cells that `measure` gives, or the reason why there are none. */
export async function row(labels, measure) {
  try {
    return [...labels, ...(await measure())];
  } catch (error) {
    if (error instanceof Missing) return [...labels, `skipped: ${error.message}`];
    tally.failed++;
    return [...labels, `**failed**: ${error.message}`];
  }
}

export async function table(header, rows) {
  const line = (cells) => `| ${header.map((_, at) => String(cells[at] ?? '').replaceAll('|', '\\|')).join(' | ')} |`;
  return [line(header), `|${'---|'.repeat(header.length)}`, ...(await Promise.all(rows)).map(line)].join('\n');
}
