import type { Style } from './style.ts';
import { alignLeft, alignRight, widest, wrap } from './text.ts';

export interface Column {
  title: string;
  right?: boolean;
  /** Left out, the last first, when the table is too wide. */
  optional?: boolean;
  /** Its text is wrapped when the table is still too wide. One column at most. */
  wraps?: boolean;
}

interface FittedColumn extends Column {
  index: number;
  width: number;
}

const GAP = '  ';
const NARROWEST_WRAP = 12;

/** Cells must be `printable` already. Where the columns cannot fit, each row becomes a short paragraph. */
export function table(columns: readonly Column[], rows: readonly (readonly string[])[], style: Style): string[] {
  const fitted = fit(columns, rows, style.width);
  if (excess(fitted, style.width) > 0) return rows.flatMap((row) => paragraph(fitted, row, style.width));
  const titles = columns.map((column) => column.title);
  return [...rowLines(fitted, titles).map(style.strong), ...rows.flatMap((row) => rowLines(fitted, row))];
}

function fit(columns: readonly Column[], rows: readonly (readonly string[])[], width: number): FittedColumn[] {
  const fitted = columns.map((column, index) => ({
    ...column,
    index,
    width: widest([column.title, ...rows.map((row) => row[index] ?? '')]),
  }));
  while (excess(fitted, width) > 0 && fitted.some((column) => column.optional)) {
    fitted.splice(
      fitted.findLastIndex((column) => column.optional),
      1,
    );
  }
  const wrapping = fitted.find((column) => column.wraps);
  if (wrapping && excess(fitted, width) > 0) {
    const words = rows.flatMap((row) => (row[wrapping.index] ?? '').split(' '));
    wrapping.width = Math.max(wrapping.width - excess(fitted, width), widest(words), NARROWEST_WRAP);
  }
  return fitted;
}

function excess(columns: readonly FittedColumn[], width: number): number {
  return columns.reduce((sum, column) => sum + column.width + GAP.length, -GAP.length) - width;
}

function rowLines(columns: readonly FittedColumn[], row: readonly string[]): string[] {
  const cells = columns.map((column) => wrap(row[column.index] ?? '', column.width));
  return Array.from({ length: Math.max(...cells.map((cell) => cell.length)) }, (_, line) =>
    columns
      .map((column, at) => (column.right ? alignRight : alignLeft)(cells[at]?.[line] ?? '', column.width))
      .join(GAP)
      .trimEnd(),
  );
}

function paragraph(columns: readonly FittedColumn[], row: readonly string[], width: number): string[] {
  const [first, ...rest] = columns.filter((column) => row[column.index]);
  const details = rest.flatMap(({ title, index }) => wrap(`${title && `${title}: `}${row[index]}`, width - GAP.length));
  return [...wrap(row[first?.index ?? 0] ?? '', width), ...details.map((line) => GAP + line)];
}
