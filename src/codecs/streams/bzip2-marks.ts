// A bzip2 stream is four bytes and then bits: blocks, an end mark, and padding. Each mark is 48 bits and a CRC.

export const BLOCK_MARK = 0x314159265359;
export const END_MARK = 0x177245385090;
export const MARK_BITS = 48;
export const CRC_BITS = 32;

export function readBits(bytes: Uint8Array, position: number, count: number): number {
  let value = 0;
  for (let at = position; at < position + count; at++) value = value * 2 + ((bytes[at >>> 3]! >> (7 - (at & 7))) & 1);
  return value;
}

/** Where the mark occurs, in bits. */
export function findMarks(bytes: Uint8Array, mark: number): number[] {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const found: number[] = [];
  for (let shift = 0; shift < 8; shift++) {
    // The five whole bytes that follow the byte in which the mark starts.
    const middle = Buffer.alloc(5);
    middle.writeUIntBE(Math.floor(mark / 2 ** shift) % 2 ** 40, 0, 5);
    for (let at = buffer.indexOf(middle, 1); at >= 0; at = buffer.indexOf(middle, at + 1)) {
      const position = 8 * (at - 1) + shift;
      if (readBits(bytes, position, MARK_BITS) === mark) found.push(position);
    }
  }
  return found.sort((a, b) => a - b);
}

/** A stream's CRC after one more block. */
export function addBlockCrc(streamCrc: number, blockCrc: number): number {
  return (((streamCrc << 1) | (streamCrc >>> 31)) ^ blockCrc) >>> 0;
}
