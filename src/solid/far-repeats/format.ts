export const NO_TRANSFORM = 0;
export const FAR_REPEATS = 1;

/** A repeat's distance is given in full, or as its difference from one of this many latest distances. */
export const RECENT_DISTANCES = 4;

/** The columns of one value a repeat, before the literals. A distance in full lies in four planes of one byte. */
export const COLUMNS = ['literals', 'lengths', 'bases', 'differences', 'byte0', 'byte1', 'byte2', 'byte3'] as const;

export type Column = (typeof COLUMNS)[number];

export function eachColumn<T>(make: () => T): Record<Column, T> {
  return Object.fromEntries(COLUMNS.map((name) => [name, make()])) as Record<Column, T>;
}

/** Puts `distance` first, in place of the one that it was based on, or else of the oldest. */
export function remember(recent: Int32Array, base: number, distance: number): void {
  for (let at = Math.min(base, RECENT_DISTANCES - 1); at > 0; at--) recent[at] = recent[at - 1]!;
  recent[0] = distance;
}
