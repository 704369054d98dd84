/** Enough of a header to tell its level and its size. */
export const HEADER_START = 22;
export const LEVEL_AT = 20;

/** LHA has no signature but the method in each header. */
export function beginsHeader(bytes: Buffer): boolean {
  if (bytes.length < HEADER_START || bytes[LEVEL_AT]! > 3) return false;
  return /^-(l[hz]|pm)[0-9a-z]-$/.test(bytes.toString('latin1', 2, 7));
}
