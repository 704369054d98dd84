import { surveysIn } from '../advice.ts';
import { archiveCells, type Cells, recommendations, surveyCells } from '../row-cells.ts';
import type { ReportRow } from '../rows.ts';
import { printable } from '../text.ts';
import { counted } from '../units.ts';

export function markdownReport(rows: readonly ReportRow[]): string {
  const archives = rows.filter((row) => !row.survey);
  const blocks = [
    '# crush report',
    'Sizes are in bytes.',
    ...(archives.length > 0 ? tableBlocks(archiveCells(archives)) : []),
    ...surveysIn(rows).flatMap((survey) => [
      `## Survey of ${escaped(printable(survey.subject))}`,
      `${counted(survey.rows[0]?.files ?? 0, 'file')}, ${counted(survey.rows[0]?.originalBytes ?? 0, 'byte')}.`,
      ...tableBlocks(surveyCells(survey)),
      ...recommendations(survey).flatMap(({ title, figures, command }) => [`${title}, ${figures}:`, `    ${command}`]),
    ]),
  ];
  return `${blocks.join('\n\n')}\n`;
}

function tableBlocks({ columns, rows, total, notes }: Cells): string[] {
  const lines = [
    columns.map(({ title }) => title),
    columns.map(({ right }) => (right ? '---:' : '---')),
    ...rows.map((row) => row.map(escaped)),
    ...(total ? [total.map((cell) => cell && `**${cell}**`)] : []),
  ];
  const table = lines.map((cells) => `| ${cells.join(' | ')} |`).join('\n');
  const list = notes.map(({ about, text }) => `- For ${escaped(about)}: ${escaped(text)}`).join('\n');
  return list ? [table, list] : [table];
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;' };

/** Also against what GitHub adds: mathematics, mentions, and links made of bare addresses. */
function escaped(text: string): string {
  return text
    .replace(/[\\`*_[\]|~#$@!]|:(?=\/\/)|(?<=www)\./gi, '\\$&')
    .replace(/[&<>]/g, (character) => ENTITIES[character] as string);
}
