/** The steps from the plain archive to the solid one, in the order in which they are measured. */
export const SAVING_STEPS = ['duplicates', 'joining', 'unwrapping', 'order', 'farRepeats'] as const;

export type SavingStep = (typeof SAVING_STEPS)[number];

/** Bytes of archive that each step saved, or cost if negative. They add up to the plain size less the solid one. */
export interface Savings extends Record<SavingStep, number> {
  plainBytes: number;
  /** Scaled from a sample of the files. */
  estimated: boolean;
}

export interface FileType {
  /** An extension in lower case with its dot, `(none)` or `(other)`. */
  type: string;
  files: number;
  originalBytes: number;
  /** Of the archives that these files make by themselves. */
  plainBytes: number | null;
  solidBytes: number | null;
  estimated: boolean;
}

export const OTHER_TYPES = '(other)';

/** What packing the files again has shown. */
export interface Analysis {
  savings?: Savings | undefined;
  types?: FileType[] | undefined;
}

export interface Timing {
  packSeconds: number;
  unpackSeconds: number;
}
