import type { Survey } from '../advice.ts';
import { comparisonOf, type ReportRow } from '../rows.ts';
import { counted, formatSize } from '../units.ts';
import { changeFrom } from './analysis-sections.ts';
import { type BarGroup, barChart, type Span } from './bar-chart.ts';
import { legend, type Markup, section } from './markup.ts';
import { type Point, type Series, scatter } from './scatter.ts';

const MOST_BARS = 30;
const MOST_POINTS = 300;
const FORMS = { plain: 'Plain', solid: 'Solid' } as const;

/** The rows that have sizes, in their order, or the largest of them if there are too many to draw. */
function drawn(rows: readonly ReportRow[], most: number): { shown: ReportRow[]; remark: string } {
  const sized = rows.filter((row) => row.solidBytes || row.plainBytes);
  if (sized.length <= most) return { shown: sized, remark: '' };
  const shown = sized.sort((a, b) => (b.originalBytes ?? 0) - (a.originalBytes ?? 0)).slice(0, most);
  return { shown, remark: ` These are the ${most} largest of ${counted(sized.length, 'archive')}.` };
}

export function sizesSection(rows: readonly ReportRow[]): Markup | undefined {
  const { shown, remark } = drawn(rows, MOST_BARS);
  if (shown.length === 0) return undefined;
  const largest = (row: ReportRow): number => Math.max(...spansOf(row).map(({ bytes }) => bytes));
  const scale = Math.max(...shown.map(largest));
  // On one scale the bars of a small archive beside a large one could not be seen.
  const ownScales = !shown[0]?.survey && shown.some((row) => largest(row) < scale / 20);
  const groups = shown.map((row): BarGroup => {
    const comparison = comparisonOf(row);
    return {
      label: row.survey?.label ?? row.archive,
      detail: row.survey ? undefined : `${counted(row.files ?? 0, 'file')}, ${formatSize(row.originalBytes ?? 0)}`,
      spans: spansOf(row),
      scale: ownScales ? largest(row) : scale,
      aside: comparison && changeFrom(comparison.before, comparison.after),
    };
  });
  const text = [
    'Plain is what the archiver makes by itself; solid is what it makes of crush’s stream.',
    ownScales && ' Each archive has a scale of its own.',
    remark,
  ];
  const keys = groups.some(({ spans }) => spans[0]?.kind === 'original') ? { original: 'Original', ...FORMS } : FORMS;
  return section('Plain against solid', text, [legend(keys), barChart(groups)]);
}

function spansOf({ oldBytes, originalBytes, plainBytes, solidBytes, survey }: ReportRow): Span[] {
  const span = (kind: string, name: string, bytes: number | null | undefined): Span[] =>
    bytes ? [{ kind, name, bytes }] : [];
  // With no plain archive, the files give the solid one something to stand against.
  const original = oldBytes ?? (plainBytes || survey ? null : originalBytes);
  return [
    ...span('original', 'Original', original === plainBytes || original === solidBytes ? null : original),
    ...span('plain', FORMS.plain, plainBytes),
    ...span('solid', FORMS.solid, solidBytes),
  ];
}

export function timesSection(rows: readonly ReportRow[], advice?: Survey['advice']): Markup | undefined {
  const { shown, remark } = drawn(rows, MOST_POINTS);
  const series = shown
    .map(
      (row): Series => ({
        name: row.survey?.label ?? row.archive,
        points: [...pointOf(row, 'plain', row.plainBytes), ...pointOf(row, 'solid', row.solidBytes)],
        marked: row === advice?.smallest || row === advice?.modest,
      }),
    )
    .filter(({ points }) => points.length > 0);
  if (series.length === 0) return undefined;
  const text = advice
    ? 'Time to pack, one archive at a time. Lower is smaller, and left is quicker.'
    : 'The time is that of the whole run: making both archives and reading the winner back.';
  const body = [legend({ 'plain dot': FORMS.plain, 'solid dot': FORMS.solid }), scatter(series)];
  return section('Size against time', [text, ' Both scales are logarithmic.', remark], body);
}

function pointOf(row: ReportRow, kind: Point['kind'], bytes: number | null): Point[] {
  const seconds = row.survey?.[kind]?.packSeconds ?? row.seconds;
  return bytes && seconds !== null ? [{ kind, bytes, seconds }] : [];
}
