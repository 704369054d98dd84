import { ByteReader, ByteWriter } from '../../../base/bytes.ts';
import { crc32 } from '../../../base/crc32.ts';
import { openFileInput } from '../../../base/file-input.ts';
import { KiB } from '../../../base/limits.ts';

const SAMPLE_BYTES = 4 * KiB;

/** What an index records of a split archive, since the volumes themselves are bare cuts. */
export interface VolumeTable {
  volumeSize: number;
  /** See `markOf`. */
  marks: number[];
}

/** Tells one volume from another at little cost: the CRC-32 of its size and its two ends. */
export async function markOf(path: string): Promise<number> {
  const input = openFileInput(path);
  try {
    const ends = [0, Math.max(0, input.size - SAMPLE_BYTES)].map((at) => input.read(at, SAMPLE_BYTES));
    return crc32(Buffer.concat([Buffer.from(`${input.size}\n`), ...(await Promise.all(ends))]));
  } finally {
    input.close();
  }
}

export async function encodeVolumeTable(volumeSize: number, volumes: readonly string[]): Promise<Buffer> {
  const writer = new ByteWriter().varint(volumeSize);
  for (const path of volumes) writer.u32(await markOf(path));
  return writer.finish();
}

export function decodeVolumeTable(bytes: Buffer): VolumeTable {
  const reader = new ByteReader(bytes, "the index's table of volumes");
  const table: VolumeTable = { volumeSize: reader.varint(), marks: [] };
  while (reader.remaining > 0) table.marks.push(reader.u32());
  return table;
}
