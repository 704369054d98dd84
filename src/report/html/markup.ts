import { printable } from '../text.ts';

/** HTML that is safe as it stands. Only `html` and the page's own style make it. */
export class Markup {
  readonly source: string;

  constructor(source: string) {
    this.source = source;
  }
}

type Piece = Markup | string | number | false | null | undefined | readonly Piece[];

/** Whatever is put in that is not Markup is text, in an element or in a quoted attribute. */
export function html(parts: TemplateStringsArray, ...pieces: Piece[]): Markup {
  return new Markup(parts.map((part, at) => part + sourceOf(pieces[at])).join(''));
}

function sourceOf(piece: Piece): string {
  if (piece instanceof Markup) return piece.source;
  if (typeof piece === 'string') return printable(piece).replace(/[&<>"']/g, (sign) => ENTITIES[sign] as string);
  if (typeof piece === 'number') return String(Math.round(piece * 100) / 100);
  return piece ? piece.map(sourceOf).join('') : '';
}

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;', "'": '&#39;' };

export function section(title: string, remark: Piece, body: Piece): Markup {
  return html`<section><h3>${title}</h3><p class="remark">${remark}</p>${body}</section>\n`;
}

/** Each key is a class of the style sheet, with what it stands for. */
export function legend(keys: Record<string, string>): Markup {
  const items = Object.entries(keys).map(([kind, name]) => html`<span><i class="${kind}"></i>${name}</span>`);
  return html`<p class="legend">${items}</p>`;
}
