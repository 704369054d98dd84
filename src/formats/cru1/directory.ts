export const HEADER_BYTES = 26;
export const RECORD_BYTES = 24;
export const READ_ONLY = 0x01;

/** Offsets in the header. */
export const HEADER = { checksum: 14, paths: 16, files: 18, directory: 22 } as const;

/** Offsets in a file's record. `stamp` is the DOS time, then the date. */
export const RECORD = { path: 0, attributes: 1, stamp: 2, size: 6, name: 10, nameEnd: 23 } as const;

/** It covers a few bytes of each record, and none of the data. */
export function directoryChecksum(records: Buffer): number {
  let sum = 0x5555;
  for (let at = 0; at < records.length; at += RECORD_BYTES) {
    sum ^= records.readUInt16LE(at + RECORD.stamp) ^ records.readUInt16LE(at + RECORD.size);
    sum ^= records[at + RECORD.name + 1]! ^ 0x30;
  }
  return sum;
}
