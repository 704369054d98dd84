import { formatCount, formatSize } from '../units.ts';
import { html, type Markup } from './markup.ts';

export interface Span {
  /** A class of the style sheet. */
  kind: string;
  name: string;
  bytes: number;
  /** Where it starts, in bytes. */
  from?: number;
  /** In place of its size. */
  text?: string;
}

export interface BarGroup {
  label: string;
  detail?: string | undefined;
  spans: Span[];
  /** The bytes that fill the width. */
  scale: number;
  aside?: string | undefined;
}

/** Only the bars are SVG, in percentages, so that names wrap and no text shrinks on a narrow screen. */
export function barChart(groups: readonly BarGroup[]): Markup {
  const rows = groups.map(
    ({ label, detail, spans, scale, aside }) => html`<div class="group">
<div class="label">${label}${detail && html`<small>${detail}</small>`}</div>
<div class="spans">${spans.map((span) => bar(span, scale))}</div><div class="aside">${aside}</div></div>\n`,
  );
  return html`<div class="bars">${rows}</div>`;
}

function bar({ kind, name, bytes, from = 0, text = formatSize(bytes) }: Span, scale: number): Markup {
  const percent = (amount: number): number => Math.max(0, Math.min(100, (100 * amount) / (scale || 1)));
  const width = bytes > 0 ? Math.max(percent(bytes), 0.3) : 0;
  const title = `${name}: ${formatCount(bytes)} bytes`;
  return html`<svg role="img" aria-label="${title}"><title>${title}</title>
<rect class="${kind}" x="${percent(from)}%" width="${width}%" height="100%" rx="2"/></svg><span>${text}</span>`;
}
