export const SIGNATURE = 'UC2\x1a';
export const ENCRYPTED_SIGNATURE = 'UE2';

export const HEADER_BYTES = 29;
/** The start of the header, which is repeated at the very end, and which the length in it leaves out. */
export const LEAD_BYTES = 13;
/** Added to the length, as a check on it. */
export const LENGTH_CHECK = 0x01b2c3d4;
export const DESCRIPTOR_BYTES = 10;

export const RECORDS = { folder: 1, file: 2, master: 3, end: 4 } as const;
export const LONG_NAME_TAG = 'AIP:Win95 LongN';
/** Our own tag, which other readers skip. UC2's checksum misses any change that a copy repeats. */
export const CRC_TAG = 'CRUSH:CRC-32';
export const LABEL_BYTES = 16;

/** Dictionary 0 is built into UC.EXE, 1 is 512 zeros, and any higher number is a master in the archive. */
export const ZERO_DICTIONARY = 1;

/** Where a stream lies, and what decoding it needs and gives. */
export interface Stream {
  size: number;
  checksum: number;
  crc?: number | undefined;
  packedSize: number;
  method: number;
  dictionary: number;
  offset: number;
}
