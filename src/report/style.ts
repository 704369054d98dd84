import picocolors from 'picocolors';

export type Paint = (text: string) => string;

/** What a display needs to know about where it is shown. Displays return lines, and print nothing. */
export interface Style {
  width: number;
  clock24: boolean;
  strong: Paint;
  faint: Paint;
  /** The bar of the archive that was kept. */
  accent: Paint;
  caution: Paint;
  alarm: Paint;
}

export interface StyleChoices {
  width: number;
  color: boolean;
  /** A DOS colour attribute, 0 to 7. */
  barColor?: number | undefined;
  clock24?: boolean | undefined;
}

const DOS_COLORS = ['black', 'blue', 'green', 'cyan', 'red', 'magenta', 'yellow', 'white'] as const;

export function makeStyle({ width, color, barColor = 2, clock24 = false }: StyleChoices): Style {
  const colors = picocolors.createColors(color);
  return {
    width,
    clock24,
    strong: colors.bold,
    faint: colors.dim,
    accent: colors[DOS_COLORS[barColor] ?? 'green'],
    caution: colors.yellow,
    alarm: colors.red,
  };
}
