// The transforms.
export const GZIP = 1;
export const ZIP = 2;
export const PNG = 3;
export const PDF = 4;

/** For a file, and for all its pieces together. */
export const MAX_FILE_BYTES = 0x40000000;

/** A PNG's first eight bytes, as two little-endian words. */
export const PNG_SIGNATURE = 0x474e5089;
export const PNG_LINE_ENDS = 0x0a1a0a0d;
export const IDAT = 0x54414449;

export const LOCAL_SIGNATURE = 0x04034b50;
export const DESCRIPTOR_SIGNATURE = 0x08074b50;
export const CENTRAL_SIGNATURE = 0x02014b50;
export const END_SIGNATURE = 0x06054b50;

// The bits of the byte that starts a ZIP member in a shell.
export const MEMBER = 1;
export const HAS_STREAM = 2;
export const HAS_DESCRIPTOR = 4;
export const HAS_CENTRAL = 8;
