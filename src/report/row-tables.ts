import { surveysIn } from './advice.ts';
import { archiveCells, type Cells, recommendations, surveyCells } from './row-cells.ts';
import type { ReportRow } from './rows.ts';
import type { Style } from './style.ts';
import { table } from './table.ts';
import { printable, wrap } from './text.ts';
import { counted, formatSize } from './units.ts';

/** The rows of a batch, a survey or a merge on a terminal. */
export function rowTables(rows: readonly ReportRow[], style: Style): string[] {
  const archives = rows.filter((row) => !row.survey);
  const surveys = surveysIn(rows).map((survey) => {
    const { files, originalBytes } = survey.rows[0]!;
    const content = `${counted(files ?? 0, 'file')}, ${formatSize(originalBytes ?? 0)}`;
    return [
      ...wrap(`${style.strong(printable(survey.subject))}: ${content}`, style.width),
      ...cellLines(surveyCells(survey), style),
      ...recommendations(survey).flatMap(({ title, figures, command }) => [
        '',
        `${title}, ${figures}:`,
        `  ${style.accent(command)}`,
      ]),
    ];
  });
  const parts = [...(archives.length > 0 ? [cellLines(archiveCells(archives), style)] : []), ...surveys];
  return parts.flatMap((lines, at) => (at > 0 ? ['', ...lines] : lines));
}

function cellLines({ columns, rows, total, notes }: Cells, style: Style): string[] {
  return [
    ...table(columns, total ? [...rows, total] : rows, style),
    ...notes.flatMap(({ about, text }) => wrap(`${about}: ${text}`, style.width)),
  ];
}
