import { type Survey, surveysIn } from '../advice.ts';
import { archiveCells, type Cells, formatSeconds, recommendations, surveyCells } from '../row-cells.ts';
import { type ReportRow, totalsOf } from '../rows.ts';
import { counted, formatPercent, formatSize } from '../units.ts';
import { savingsSection, typesSection } from './analysis-sections.ts';
import { html, Markup, section } from './markup.ts';
import { sizesSection, timesSection } from './size-sections.ts';
import { STYLE_SHEET } from './style-sheet.ts';

/** One file with no script, which its policy forbids to load anything. */
export function htmlReport(rows: readonly ReportRow[]): string {
  const archives = rows.filter((row) => !row.survey);
  const surveys = surveysIn(rows);
  const onlySurvey = archives.length === 0 ? surveys[0] : undefined;
  return html`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>crush report: ${onlySurvey ? surveyTitle(onlySurvey) : archivesTitle(archives)}</title>
<style>${new Markup(STYLE_SHEET)}</style>
</head>
<body>
<main>
<h1>crush report</h1>
${!onlySurvey && archivesPart(archives)}${surveys.map(surveyPart)}</main>
</body>
</html>
`.source;
}

function archivesTitle(rows: readonly ReportRow[]): string {
  const { archives, failed } = totalsOf(rows);
  if (rows.length === 1) return rows[0]!.archive;
  return counted(archives, 'archive') + (failed > 0 ? `, and ${failed} that failed` : '');
}

function surveyTitle({ subject }: Survey): string {
  return `Survey of ${subject === '.' ? 'the current folder' : subject}`;
}

function archivesPart(rows: readonly ReportRow[]): Markup {
  const { archives, files, originalBytes, archiveBytes, gainPercent, seconds } = totalsOf(rows);
  const converted = rows.some((row) => row.oldBytes !== undefined);
  const compared = rows.filter((row) => row.gainPercent !== null).length;
  const rival = converted ? 'before' : 'plain';
  const among = compared < archives ? `, in the ${compared} compared` : '';
  const share = converted || !originalBytes ? '' : `${formatPercent(archiveBytes ?? 0, originalBytes)} of the files`;
  const tiles = [
    originalBytes !== null && tile('Files', formatSize(originalBytes), counted(files ?? 0, 'file')),
    archiveBytes !== null && tile('Kept', formatSize(archiveBytes), share),
    gainPercent !== null &&
      tile(
        converted ? 'New' : 'Solid',
        `${Math.abs(gainPercent).toFixed(1)}%`,
        `${gainPercent < 0 ? 'larger' : 'smaller'} than ${rival}${among}`,
        gainPercent > 0,
      ),
    seconds !== null &&
      tile('Time', formatSeconds(seconds), rows.length > 1 ? 'all runs added up' : 'with the read-back'),
  ];
  return html`<article><h2>${archivesTitle(rows)}</h2><div class="tiles">${tiles}</div>
${[sizesSection(rows), savingsSection(rows), typesSection(rows), timesSection(rows), figures(archiveCells(rows))]}
</article>\n`;
}

function surveyPart(survey: Survey): Markup {
  const { rows, advice } = survey;
  const { files, originalBytes } = rows[0]!;
  const cards = recommendations(survey).map(
    ({ title, figures, command }) =>
      html`<div class="tile good"><span>${title}</span><b>${figures}</b><code>${command}</code></div>`,
  );
  return html`<article><h2>${surveyTitle(survey)}</h2>
<p class="remark">${counted(files ?? 0, 'file')}, ${formatSize(originalBytes ?? 0)}. Every archive was read back, and none was kept.</p>
<div class="tiles advice">${cards}</div>
${[sizesSection(rows), timesSection(rows, advice), savingsSection(rows), typesSection(rows), figures(surveyCells(survey))]}
</article>\n`;
}

function tile(title: string, figure: string, detail: string, good = false): Markup {
  return html`<div class="tile${good && ' good'}"><span>${title}</span><b>${figure}</b><span>${detail}</span></div>`;
}

function figures({ columns, rows, total, notes }: Cells): Markup {
  const alignment = (at: number): Markup | false => Boolean(columns[at]?.right) && html` class="number"`;
  const line = ([first, ...rest]: string[]): Markup =>
    html`<tr><th scope="row">${first}</th>${rest.map((cell, at) => html`<td${alignment(at + 1)}>${cell}</td>`)}</tr>\n`;
  const titles = columns.map(({ title }, at) => html`<th scope="col"${alignment(at)}>${title}</th>`);
  const items = notes.map(
    ({ about, text, failed }) => html`<li${failed && html` class="failed"`}><b>${about}</b>: ${text}</li>`,
  );
  const body = html`<div class="scroll" tabindex="0"><table><thead><tr>${titles}</tr></thead>
<tbody>${rows.map(line)}</tbody>${total && html`<tfoot>${line(total)}</tfoot>`}</table></div>
${items.length > 0 && html`<ul class="notes">${items}</ul>`}`;
  return section('The figures', 'Sizes are in bytes.', body);
}
