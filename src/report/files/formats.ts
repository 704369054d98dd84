import { extname } from 'node:path';
import { CrushError } from '../../base/errors.ts';
import { htmlReport } from '../html/page.ts';
import type { ReportRow } from '../rows.ts';
import { csvReport } from './csv.ts';
import { jsonReport } from './json.ts';
import { markdownReport } from './markdown.ts';

export interface ReportFormat {
  render(rows: readonly ReportRow[]): string;
  /** Whether it has a place for an `Analysis`, which takes time to make. */
  analyses: boolean;
}

const FORMATS: Record<string, ReportFormat> = {
  '.html': { render: htmlReport, analyses: true },
  '.htm': { render: htmlReport, analyses: true },
  '.json': { render: jsonReport, analyses: true },
  '.csv': { render: csvReport, analyses: false },
  '.md': { render: markdownReport, analyses: false },
  '.markdown': { render: markdownReport, analyses: false },
};

export function formatOf(file: string): ReportFormat {
  const format = FORMATS[extname(file).toLowerCase()];
  if (format) return format;
  throw new CrushError('BAD_OPTION', `cannot tell what kind of report "${file}" is to be`, {
    hint: 'end its name in .html, .json, .csv or .md',
    path: file,
  });
}
