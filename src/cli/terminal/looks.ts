import { makeStyle, type Style } from '../../report/style.ts';

export interface Looks {
  /** False under `-C`. */
  color?: boolean | undefined;
  barColor?: number | undefined;
  clock24?: boolean | undefined;
}

/** Whether the stream is a terminal that can redraw a line and show colour. */
export function isCapableTerminal(stream: NodeJS.WriteStream): boolean {
  return Boolean(stream.isTTY) && process.env.TERM !== 'dumb';
}

export function styleFor(stream: NodeJS.WriteStream, { color, barColor, clock24 }: Looks): Style {
  const width = stream.isTTY ? stream.columns || Number(process.env.COLUMNS) : undefined;
  return makeStyle({
    width: width || 80,
    color: color !== false && isCapableTerminal(stream) && !process.env.NO_COLOR,
    barColor,
    clock24,
  });
}
