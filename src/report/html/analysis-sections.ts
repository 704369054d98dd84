import { type FileType, OTHER_TYPES, SAVING_STEPS, type SavingStep } from '../../base/analysis.ts';
import { sum } from '../../base/sum.ts';
import type { ReportRow } from '../rows.ts';
import { counted, formatPercent, formatSize } from '../units.ts';
import { type BarGroup, barChart, type Span } from './bar-chart.ts';
import { legend, type Markup, section } from './markup.ts';

const STEPS: Record<SavingStep, [string, string]> = {
  duplicates: ['Duplicates', 'equal files stored once'],
  joining: ['Joining', 'one stream, one directory'],
  unwrapping: ['Unwrapping', 'deflated files opened'],
  order: ['Order', 'like next to like'],
  farRepeats: ['Far repeats', 'beyond the archiver’s reach'],
};
const MOST_TYPES = 10;

/** A waterfall from the plain size down to the solid one. */
export function savingsSection(rows: readonly ReportRow[]): Markup | undefined {
  const measured = rows.filter((row) => row.savings);
  const all = measured.map((row) => row.savings!);
  if (all.length === 0) return undefined;
  const about = all.some(({ estimated }) => estimated) ? '≈ ' : '';
  const plain = sum(all, ({ plainBytes }) => plainBytes);
  const sizes = [plain];
  for (const step of SAVING_STEPS) sizes.push(sizes.at(-1)! - sum(all, (savings) => savings[step]));
  const scale = Math.max(...sizes);
  const solid = sizes.at(-1)!;
  const steps = SAVING_STEPS.map((step, at): BarGroup => {
    const [label, detail] = STEPS[step];
    const [before, after] = [sizes[at]!, sizes[at + 1]!];
    const bytes = Math.abs(before - after);
    const sign = after > before ? '+' : '−';
    const text = bytes === 0 ? 'nothing' : about + sign + formatSize(bytes);
    const span = { kind: after > before ? 'cost' : 'saved', name: label, from: Math.min(before, after), bytes, text };
    return { label, detail, spans: [span], scale, aside: bytes === 0 ? '' : sign + formatPercent(bytes, plain) };
  });
  const end = (label: string, kind: string, bytes: number): BarGroup => ({
    label,
    spans: [{ kind, name: label, bytes }],
    scale,
    aside: formatPercent(bytes, plain),
  });
  const remark = [
    'Bytes of archive, measured by packing again with one more stage switched on each time. Stages overlap, and the earlier one gets the credit.',
    about && ' Figures marked ≈ are estimates: the steps were measured on a sample of the files and scaled.',
    measured.some(({ archiver }) => archiver === 'cru') &&
      ' A .cru is set against plain ZIP, so its stronger codecs count under joining.',
    coverage(measured, rows),
  ];
  const groups = [end('Plain', 'plain', plain), ...steps, end('Solid', 'solid', solid)];
  return section('Where the saving came from', remark, barChart(groups));
}

function coverage(measured: readonly ReportRow[], rows: readonly ReportRow[]): string {
  if (measured[0]?.survey) return ` This is for ${measured[0].survey.label}.`;
  const made = rows.filter(({ solidBytes }) => solidBytes !== null).length;
  return measured.length < made ? ` This covers ${measured.length} of the ${made} archives.` : '';
}

export function typesSection(rows: readonly ReportRow[]): Markup | undefined {
  const measured = rows.filter((row) => row.types?.length);
  const types = largestTypes(measured.flatMap((row) => row.types ?? []));
  if (types.length === 0) return undefined;
  const scale = Math.max(...types.flatMap((it) => [it.originalBytes, it.plainBytes ?? 0, it.solidBytes ?? 0]));
  const groups = types.map(({ type, files, originalBytes, plainBytes, solidBytes, estimated }): BarGroup => {
    const about = estimated ? '≈ ' : '';
    const span = (kind: string, bytes: number | null): Span[] =>
      bytes === null ? [] : [{ kind, name: kind, bytes, text: about + formatSize(bytes) }];
    const original = { kind: 'original', name: 'original', bytes: originalBytes };
    return {
      label: type,
      detail: counted(files, 'file'),
      spans: [original, ...span('plain', plainBytes), ...span('solid', solidBytes)],
      scale,
      aside: plainBytes && solidBytes ? about + changeFrom(plainBytes, solidBytes) : '',
    };
  });
  const packed = types.some(({ solidBytes }) => solidBytes !== null);
  const remark = [
    packed
      ? 'Each type was packed by itself, so the sizes need not add up to the archive’s.'
      : 'The size of the files; they were not packed type by type.',
    types.some(({ estimated }) => estimated) && ' Figures marked ≈ are estimates, scaled from a part of the files.',
    coverage(measured, rows),
  ];
  const keys = legend({ original: 'Original', plain: 'Plain', solid: 'Solid' });
  return section('By file type', remark, [packed && keys, barChart(groups)]);
}

export function changeFrom(before: number, after: number): string {
  return after === before ? 'same' : (after > before ? '+' : '−') + formatPercent(Math.abs(before - after), before);
}

function largestTypes(all: readonly FileType[]): FileType[] {
  const groups = new Map<string, FileType[]>();
  for (const each of all) if (!groups.get(each.type)?.push(each)) groups.set(each.type, [each]);
  const others = groups.get(OTHER_TYPES) ?? [];
  groups.delete(OTHER_TYPES);
  const named = [...groups].map(([type, parts]) => joined(type, parts));
  named.sort((a, b) => b.originalBytes - a.originalBytes);
  const rest = [...named.splice(MOST_TYPES), ...others];
  return rest.length > 0 ? [...named, joined(OTHER_TYPES, rest)] : named;
}

/** Parts that were not packed are taken to shrink as the others did, if those are at least half. */
function joined(type: string, parts: readonly FileType[]): FileType {
  const packed = parts.filter(({ plainBytes, solidBytes }) => plainBytes !== null && solidBytes !== null);
  const originalBytes = sum(parts, (part) => part.originalBytes);
  const scale = originalBytes / sum(packed, (part) => part.originalBytes);
  const size = (key: 'plainBytes' | 'solidBytes'): number | null =>
    scale <= 2 ? Math.round(sum(packed, (part) => part[key] ?? 0) * scale) : null;
  return {
    type,
    files: sum(parts, ({ files }) => files),
    originalBytes,
    plainBytes: size('plainBytes'),
    solidBytes: size('solidBytes'),
    estimated: scale <= 2 && (scale > 1 || packed.some(({ estimated }) => estimated)),
  };
}
