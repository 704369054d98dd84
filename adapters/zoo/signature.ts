/** It follows the archive's opening text, and begins each entry. */
export const TAG = 0xfdc4a7dc;
export const TEXT_BYTES = 20;
export const COMMENT_BYTES = 0xffff;

export function beginsArchive(head: Buffer): boolean {
  return head.length >= TEXT_BYTES + 4 && head.readUInt32LE(TEXT_BYTES) === TAG;
}
