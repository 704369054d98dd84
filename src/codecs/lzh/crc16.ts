const POLYNOMIAL = 0xa001;

/** Row n holds the CRC of each byte followed by n zero bytes, so that eight bytes are taken at a time. */
const TABLE = new Uint16Array(8 * 256);
for (let byte = 0; byte < 256; byte++) {
  for (let crc = byte, bit = 1; bit <= 64; bit++) {
    crc = (crc >>> 1) ^ (crc & 1 ? POLYNOMIAL : 0);
    if (bit % 8 === 0) TABLE[(bit / 8 - 1) * 256 + byte] = crc;
  }
}

/** The CRC-16 of LHA and ZOO. Pass the CRC so far to go on from it. */
export function crc16(bytes: Uint8Array, before = 0): number {
  let crc = before;
  let at = 0;
  for (; at + 8 <= bytes.length; at += 8) {
    crc =
      TABLE[0x700 + ((crc & 0xff) ^ bytes[at]!)]! ^
      TABLE[0x600 + ((crc >>> 8) ^ bytes[at + 1]!)]! ^
      TABLE[0x500 + bytes[at + 2]!]! ^
      TABLE[0x400 + bytes[at + 3]!]! ^
      TABLE[0x300 + bytes[at + 4]!]! ^
      TABLE[0x200 + bytes[at + 5]!]! ^
      TABLE[0x100 + bytes[at + 6]!]! ^
      TABLE[bytes[at + 7]!]!;
  }
  for (; at < bytes.length; at++) crc = (crc >>> 8) ^ TABLE[(crc & 0xff) ^ bytes[at]!]!;
  return crc;
}

/** The CRC of a header that holds its own CRC at `at`, where it counts as zero. */
export function headerCrc16(header: Uint8Array, at: number): number {
  return crc16(header.subarray(at + 2), crc16(new Uint8Array(2), crc16(header.subarray(0, at))));
}
