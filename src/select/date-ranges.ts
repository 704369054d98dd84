import { CrushError } from '../base/errors.ts';
import { type DateSettings, parseDate, type Span, unreadableDate } from './dates.ts';

const ALWAYS: Span = { first: -(2n ** 100n), last: 2n ** 100n };
const EXAMPLES = '21feb94, 21/2/94, 1994-02-21, -3, m-2, y-1 or .FILE';

/** Whether a time lies in any of the ranges, each of the form `[!]:[=]date[:date]`. */
export function dateRangeTest(ranges: readonly string[], settings: DateSettings): (mtimeNs: bigint) => boolean {
  const tests = ranges.map((range) => {
    const [, outside, single, dates] = /^(!?):(=?)(.+)$/s.exec(range) ?? [];
    if (dates === undefined) {
      throw new CrushError('BAD_OPTION', `the range -${range} has no date`, { hint: `add one, such as ${EXAMPLES}` });
    }
    const span = single ? parseDate(dates, settings) : parseRange(dates, settings);
    if (!span) throw unreadableDate(dates, EXAMPLES);
    if (span.first > span.last) {
      throw new CrushError('BAD_OPTION', `the range -${range} ends before it starts`, {
        hint: 'put the earlier date first',
      });
    }
    return (time: bigint): boolean => (time >= span.first && time <= span.last) === (outside === '');
  });
  return (mtimeNs) => tests.some((test) => test(mtimeNs));
}

/** Times of day and file names hold colons too, so each colon is tried as the one between the dates. */
function parseRange(text: string, settings: DateSettings): Span | undefined {
  const alone = parseDate(text, settings);
  if (alone) return { first: alone.first, last: ALWAYS.last };
  const side = (date: string): Span | undefined => (date === '' ? ALWAYS : parseDate(date, settings));
  for (const { index } of text.matchAll(/:/g)) {
    const from = side(text.slice(0, index));
    const to = from && side(text.slice(index + 1));
    if (from && to) return { first: from.first, last: to.last };
  }
  return undefined;
}
