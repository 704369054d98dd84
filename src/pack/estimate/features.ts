import { constants, gunzipSync, inflateRawSync } from 'node:zlib';
import { crc32 } from '../../base/crc32.ts';
import { MiB } from '../../base/limits.ts';

import { isGzip } from '../../solid/unwrap/estimate.ts';
import { readZipDirectory } from '../../solid/unwrap/zip-directory.ts';

export interface Grain {
  spacing: number;
  /** A shorter repeat does not count as one. */
  width: 16 | 24 | 32;
}

/** In machine code, addresses cut the repeats short. */
export function grainFor(stratum: string, grain: Grain): Grain {
  return stratum === 'executable' ? { ...grain, width: 16 } : grain;
}

const MOST_OPENED = 32 * MiB;
const DEFLATED = 8;
/** A random number for each byte, for the rolling hash. */
const GEAR = Int32Array.from({ length: 256 }, (_, byte) => Math.imul(crc32(Buffer.of(byte)), 0x7feb352d));

/**
 * Adds to `found` a hash of one in `spacing` of the runs of `width` bytes, chosen by their content. How many distinct
 * ones some files have tells how much they hold once all that repeats is taken out.
 */
export function addFeatures(bytes: Buffer, { spacing, width }: Grain, found: number[]): void {
  const threshold = Math.floor(2 ** 32 / spacing);
  let hash = 0;
  let last = 0;
  for (let at = 0; at < bytes.length; at++) {
    hash = ((hash << 2) + GEAR[bytes[at]!]!) | 0;
    if (hash >>> 0 >= threshold || hash === last || at < width) continue;
    last = hash;
    // The rolling hash sees only 16 bytes, and has too few bits left to tell runs apart.
    let feature = hash;
    for (let word = at - width + 1; word < at; word += 4) {
      feature = Math.imul(feature ^ (feature >>> 15) ^ bytes.readInt32LE(word), 0x7feb352d);
    }
    found.push(feature >> 1);
  }
}

/** What is in a gzip or ZIP file, found far more cheaply than by unwrapping. Any other file is itself. */
export function openedRoughly(file: Buffer): Buffer[] {
  const options = { maxOutputLength: MOST_OPENED, finishFlush: constants.Z_SYNC_FLUSH };
  try {
    if (isGzip(file)) return [gunzipSync(file, options)];
    const members = readZipDirectory(file)?.records.map(({ offset, method, packedSize }) => {
      const start = offset + 30 + file.readUInt16LE(offset + 26) + file.readUInt16LE(offset + 28);
      const packed = file.subarray(start, start + packedSize);
      const member = method === DEFLATED ? inflateRawSync(packed, options) : packed;
      options.maxOutputLength -= member.length;
      return member;
    });
    return members ?? [file];
  } catch {
    return [file];
  }
}
